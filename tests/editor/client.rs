//! A small editor: it starts `spegion lsp`, and counts positions by itself.

use serde_json::{Value, json};
use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use tempfile::TempDir;

pub struct Client {
    pub server: Child,
    answers: BufReader<ChildStdout>,
    requests: u32,
    pub folder: TempDir,
    pub texts: HashMap<String, String>,
    published: HashMap<String, Vec<Value>>,
}

pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}

pub fn offset(text: &str, wanted: &Value) -> usize {
    (0..=text.len()).filter(|&at| text.is_char_boundary(at)).find(|&at| position(text, at) == *wanted).unwrap()
}

pub fn slice<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

pub fn edited(text: &str, edits: &Value) -> String {
    edits.as_array().unwrap().iter().rev().fold(text.to_owned(), |text, edit| {
        let [start, end] = ["start", "end"].map(|key| offset(&text, &edit["range"][key]));
        [&text[..start], edit["newText"].as_str().unwrap(), &text[end..]].concat()
    })
}

impl Client {
    pub fn unready() -> Client {
        let mut command = Command::new(env!("CARGO_BIN_EXE_spegion"));
        let mut server = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(server.stdout.take().unwrap());
        let folder = tempfile::Builder::new().prefix("é d").tempdir().unwrap();
        Client { server, answers, requests: 0, folder, texts: HashMap::new(), published: HashMap::new() }
    }

    /// With `main.spg` open.
    pub fn with(text: &str) -> Client {
        let mut client = Client::unready();
        client.request("initialize", json!({ "capabilities": {} }));
        client.open("main.spg", text);
        client
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}/{name}", self.folder.path().display()).replace('é', "%C3%A9").replace(' ', "%20")
    }

    pub fn send(&mut self, body: &str) {
        write!(self.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// Gives the whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        self.send(&json!({ "jsonrpc": "2.0", "id": self.requests, "method": method, "params": params }).to_string());
        loop {
            let mut header = String::new();
            while !header.ends_with("\r\n\r\n") {
                assert!(self.answers.read_line(&mut header).unwrap() > 0, "the server has ended");
            }
            let mut body = vec![0; header.trim().trim_start_matches("Content-Length: ").parse().unwrap()];
            self.answers.read_exact(&mut body).unwrap();
            let message: Value = serde_json::from_slice(&body).unwrap();
            if message["id"] == self.requests {
                return message;
            }
            if let Some(all) = message["params"]["diagnostics"].as_array() {
                self.published.insert(message["params"]["uri"].as_str().unwrap().to_owned(), all.clone());
            }
        }
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.texts.insert(name.to_owned(), text.to_owned());
        let document = json!({ "uri": self.uri(name), "languageId": "spegion", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Types `new` over the first `old`.
    pub fn change(&mut self, name: &str, old: &str, new: &str) {
        let text = self.texts.get_mut(name).unwrap();
        let start = text.find(old).unwrap();
        let range = json!({ "start": position(text, start), "end": position(text, start + old.len()) });
        *text = text.replacen(old, new, 1);
        let document = json!({ "uri": self.uri(name), "version": 2 });
        let changes = json!([{ "range": range, "text": new }]);
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        // They are sent before the answer to any request.
        self.request("$/nothing", Value::Null);
        self.published.get(&self.uri(name)).cloned().unwrap_or_default()
    }

    /// The code of each diagnostic, and the text that it marks.
    pub fn marks(&mut self, name: &str) -> Vec<String> {
        let on_disk = || std::fs::read_to_string(self.folder.path().join(name)).unwrap();
        let text = self.texts.get(name).cloned().unwrap_or_else(on_disk);
        let mark = |each: Value| format!("{}: {}", each["code"].as_str().unwrap(), slice(&text, &each["range"]));
        self.diagnostics(name).into_iter().map(mark).collect()
    }

    /// About `main.spg`, at an offset or all through it.
    pub fn ask_at(&mut self, method: &str, offset: usize) -> Value {
        let text = &self.texts["main.spg"];
        let params = json!({
            "textDocument": { "uri": self.uri("main.spg") }, "position": position(text, offset),
            "range": { "start": position(text, 0), "end": position(text, text.len()) }, "context": { "diagnostics": [] },
        });
        let response = self.request(&format!("textDocument/{method}"), params);
        response
            .get("result")
            .unwrap_or_else(|| panic!("{response} at {offset} in\n{}", self.texts["main.spg"]))
            .clone()
    }

    /// `place` is text of `main.spg`, with a `$` at the cursor.
    pub fn ask(&mut self, method: &str, place: &str) -> Value {
        let start = self.texts["main.spg"].find(&place.replace('$', "")).unwrap();
        self.ask_at(method, start + place.find('$').unwrap())
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        self.server.wait().unwrap();
    }
}
