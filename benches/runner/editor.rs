//! How long `spegion lsp` takes to answer about a large program that has not changed.

use crate::Outcome;
use crate::contenders::SPEGION;
use crate::report::median;
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

const URI: &str = "untitled:large.spg";
/// The words that are asked about, spread evenly over the file.
const PLACES: usize = 500;
/// The lines that an editor wants hints for at once.
const SCREEN: usize = 60;
const REQUESTS: [&str; 4] = ["hover", "definition", "inlayHint", "codeAction"];

struct Editor {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

struct Place {
    line: usize,
    character: usize,
}

/// In milliseconds, with one figure for each run.
#[derive(Default)]
struct Row {
    name: String,
    times: Vec<f64>,
}

fn milliseconds<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<f64> {
    let start = Instant::now();
    work()?;
    Ok(1000.0 * start.elapsed().as_secs_f64())
}

impl Editor {
    fn start() -> Outcome<Editor> {
        let mut server = Command::new(SPEGION).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let input = server.stdin.take().ok_or("no pipe")?;
        let output = BufReader::new(server.stdout.take().ok_or("no pipe")?);
        let mut editor = Editor { server, input, output };
        editor.request("initialize", json!({}))?;
        Ok(editor)
    }

    /// The next message, as JSON.
    fn receive(&mut self) -> Outcome<Value> {
        Ok(json!(Message::read(&mut self.output)?.ok_or("the server has ended")?))
    }

    fn request(&mut self, method: &str, params: Value) -> Outcome<Value> {
        Message::from(Request::new(1.into(), method.to_owned(), params)).write(&mut self.input)?;
        let response = self.receive()?;
        Ok(response.get("result").ok_or_else(|| format!("`{method}` got {response}"))?.clone())
    }

    /// Waits for the diagnostics, of which there must be none.
    fn open(&mut self, text: &str) -> Outcome<()> {
        let params = json!({ "textDocument": { "uri": URI, "text": text } });
        Message::from(Notification::new("textDocument/didOpen".to_owned(), params)).write(&mut self.input)?;
        let news = self.receive()?;
        if news["params"]["diagnostics"] == json!([]) { Ok(()) } else { Err(format!("the server says {news}").into()) }
    }

    fn ask(&mut self, request: &str, &Place { line, character }: &Place) -> Outcome<Value> {
        let position = json!({ "line": line, "character": character });
        let range = json!({ "start": position, "end": { "line": line + SCREEN, "character": 0 } });
        let params = json!({ "textDocument": { "uri": URI }, "position": position, "range": range });
        self.request(&format!("textDocument/{request}"), params)
    }

    fn close(mut self) -> Outcome<()> {
        drop(self.input);
        self.server.wait()?;
        Ok(())
    }
}

/// From the end of the file to its start.
fn places(text: &str) -> Vec<Place> {
    let mut words = Vec::new();
    for (line, text) in text.lines().enumerate() {
        let starts = (0..text.len()).filter(|&at| {
            text.as_bytes()[at].is_ascii_alphabetic()
                && !text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_')
        });
        words.extend(starts.map(|character| Place { line, character }));
    }
    let step = words.len().div_ceil(PLACES);
    words.into_iter().rev().step_by(step).collect()
}

/// One run, which gives each row's name and time.
fn measure(source: &Path, text: &str) -> Outcome<Vec<(String, f64)>> {
    let check = || match Command::new(SPEGION).arg("check").arg(source).status()? {
        status if status.success() => Ok(()),
        _ => Err("the program is refused".into()),
    };
    let mut rows = vec![("`spegion check`".to_owned(), milliseconds(check)?)];
    let places = places(text);
    let mut editor = Editor::start()?;
    rows.push(("diagnostics".to_owned(), milliseconds(|| editor.open(text))?));
    for request in REQUESTS {
        let mut times = Vec::new();
        let mut answered = 0;
        for place in &places {
            times.push(milliseconds(|| {
                answered += usize::from(!editor.ask(request, place)?.is_null());
                Ok(())
            })?);
        }
        if answered < places.len() / 4 {
            return Err(format!("`{request}` has only {answered} answers").into());
        }
        if request == REQUESTS[0] {
            rows.push((format!("`{request}`, as the first request"), times[0]));
        }
        rows.push((format!("`{request}`, median"), median(times.iter().copied())));
        rows.push((format!("`{request}`, slowest of {}", places.len()), times.into_iter().fold(0.0, f64::max)));
    }
    editor.close()?;
    Ok(rows)
}

pub fn run(source: &Path, runs: usize, is_quick: bool) -> Outcome<()> {
    let text = std::fs::read_to_string(source)?;
    let lines = text.lines().count();
    eprintln!("Editor: asking about {lines} lines");
    let mut rows: Vec<Row> = Vec::new();
    for _ in 0..runs {
        let measured = measure(source, &text)?;
        rows.resize_with(measured.len(), Row::default);
        for (row, (name, time)) in rows.iter_mut().zip(measured) {
            row.name = name;
            row.times.push(time);
        }
    }
    if is_quick {
        return Ok(());
    }
    println!("### `spegion lsp` on one file of {lines} lines, median of {runs}\n");
    println!("| | Time | Over `check` |\n| --- | ---: | ---: |");
    for Row { name, times } in &rows {
        let ratio = median(times.iter().zip(&rows[0].times).map(|(own, check)| own / check));
        println!("| {name} | {:.2} ms | {ratio:.4} |", median(times.iter().copied()));
    }
    println!();
    Ok(())
}
