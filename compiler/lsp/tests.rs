//! What the server analyses and when, over files in memory. `tests/editor/` has its answers.

use super::{Host, Server, Stamp};
use crate::analysis::{self, Files};
use crate::base::HashMap;
use crate::base::source::SourceFile;
use lsp_server::{ErrorCode, Notification, Request};
use serde_json::{Value, json};
use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};

const MAIN: &str = "import cells\nfun main() = let c = ref 1 at newrgn [2] in cells.finish(c); !c";
const KEEPS: &str = "pub fun finish(c) = ()";
const FREES: &str = "pub fun finish(c) = freergn c";
const ABOUT_A_TEXT: [&str; 4] = ["hover", "definition", "inlayHint", "codeAction"];

#[derive(Default)]
struct Memory {
    files: RefCell<HashMap<PathBuf, (String, Stamp)>>,
    writes: Cell<u64>,
    reads: Cell<usize>,
    /// A crash while a file is read stands for one in any phase.
    crashes: Cell<bool>,
}

impl Memory {
    fn write(&self, path: &str, text: &str) {
        self.writes.set(self.writes.get() + 1);
        self.files.borrow_mut().insert(path.into(), (text.to_owned(), Stamp(self.writes.get())));
    }
}

impl Files for Memory {
    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        assert!(!self.crashes.get(), "planted");
        self.reads.set(self.reads.get() + 1);
        self.files.borrow().get(path).map(|(text, _)| text.clone().into()).ok_or("missing".to_owned())
    }
}

impl Host for Memory {
    fn stamp(&self, path: &Path) -> Option<Stamp> {
        Some(self.files.borrow().get(path)?.1)
    }

    fn modules_beside(&self, _: &Path) -> Vec<String> {
        Vec::new()
    }

    fn library_copy(&self, _: &SourceFile) -> Option<PathBuf> {
        None
    }

    fn is_library_copy(&self, _: &Path) -> bool {
        false
    }
}

struct Editor<'h> {
    server: Server<'h>,
    /// The diagnostics of `/main.spg`.
    shown: Vec<Value>,
}

impl Editor<'_> {
    fn with<'h>(memory: &'h Memory, text: &str) -> Editor<'h> {
        let mut editor = Editor { server: Server::new(memory), shown: Vec::new() };
        editor.server.answer(Request::new(0.into(), "initialize".to_owned(), json!({})));
        editor.tell("didOpen", "/main.spg", text);
        editor
    }

    fn tell(&mut self, method: &str, path: &str, text: &str) {
        let document = json!({ "uri": format!("file://{path}"), "text": text });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.server.take_note(Notification::new(format!("textDocument/{method}"), params));
    }

    /// About the second line of `/main.spg`. Gives the whole response.
    fn ask(&mut self, method: &str, column: usize) -> Value {
        let position = json!({ "line": 1, "character": column });
        let range = json!({ "start": { "line": 1, "character": 0 }, "end": position });
        let params = json!({ "textDocument": { "uri": "file:///main.spg" }, "position": position, "range": range });
        let (news, response) = self.server.answer(Request::new(1.into(), format!("textDocument/{method}"), params));
        if let Some(last) = news.iter().rfind(|note| note.params["uri"] == "file:///main.spg") {
            self.shown = last.params["diagnostics"].as_array().unwrap().clone();
        }
        json!(response)
    }

    /// Asks all there is to ask, and holds the server to a number of analyses and to the codes that it then shows.
    #[track_caller]
    fn expect(&mut self, analyses: usize, codes: &[&str]) {
        let before = analysis::COUNT.get();
        let mut is_answered = false;
        for column in 0..70 {
            for method in ABOUT_A_TEXT {
                let response = self.ask(method, column);
                assert!(response.get("error").is_none(), "{response}");
                is_answered |= response["result"]["contents"].is_object();
            }
        }
        assert!(is_answered);
        assert_eq!(self.shown.iter().map(|each| each["code"].as_str().unwrap()).collect::<Vec<_>>(), codes);
        assert_eq!(analysis::COUNT.get() - before, analyses);
    }
}

#[test]
fn one_analysis_serves_all_requests_until_the_text_changes() {
    let memory = Memory::default();
    memory.write("/cells.spg", KEEPS);
    let mut editor = Editor::with(&memory, MAIN);
    editor.expect(1, &[]);
    editor.tell("didSave", "/main.spg", "");
    editor.expect(0, &[]);
    assert_eq!(memory.reads.get(), 1);
    editor.tell("didChange", "/main.spg", "outdated");
    editor.tell("didChange", "/main.spg", &MAIN.replace("!c", "freergn c; !c"));
    editor.expect(1, &["use-after-free"]);
}

#[test]
fn a_change_to_an_import_is_seen_whether_it_is_open_or_on_disk() {
    let memory = Memory::default();
    let mut editor = Editor::with(&memory, MAIN);
    editor.expect(1, &["name"]);
    memory.write("/cells.spg", FREES);
    editor.expect(1, &["use-after-free"]);
    memory.write("/cells.spg", FREES);
    memory.write("/other.spg", KEEPS);
    editor.expect(0, &["use-after-free"]);

    // An open document has an analysis of its own.
    editor.tell("didOpen", "/other.spg", KEEPS);
    editor.expect(1, &["use-after-free"]);
    editor.tell("didOpen", "/cells.spg", KEEPS);
    editor.expect(2, &[]);
    memory.write("/cells.spg", "hidden by the open text");
    editor.expect(0, &[]);
    editor.tell("didChange", "/cells.spg", FREES);
    editor.expect(2, &["use-after-free"]);
    memory.write("/cells.spg", KEEPS);
    editor.tell("didClose", "/cells.spg", "");
    editor.expect(1, &[]);
}

#[test]
fn a_new_size_is_tried_once() {
    let memory = Memory::default();
    memory.write("/cells.spg", KEEPS);
    let mut editor = Editor::with(&memory, &MAIN.replace("[2]", "[1]"));
    editor.expect(2, &["region-overflow"]);
    assert_eq!(editor.ask("codeAction", 0)["result"][0]["title"], "Change the size to `[2]`");
}

#[test]
fn a_crash_is_shown_in_place_of_the_old_diagnostics() {
    let memory = Memory::default();
    memory.write("/cells.spg", FREES);
    let mut editor = Editor::with(&memory, MAIN);
    editor.expect(1, &["use-after-free"]);

    memory.crashes.set(true);
    editor.tell("didChange", "/main.spg", MAIN);
    assert_eq!(editor.ask("hover", 4)["error"]["code"], ErrorCode::InternalError as i32);
    assert_eq!(editor.ask("formatting", 0).get("error"), None);
    let [only] = &editor.shown[..] else { panic!("{:?}", editor.shown) };
    assert!(only["message"].as_str().unwrap().contains("bug in the compiler: it has crashed with `planted`"));

    memory.crashes.set(false);
    editor.tell("didChange", "/main.spg", MAIN);
    editor.expect(1, &["use-after-free"]);
}
