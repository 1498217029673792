//! Headless Chromium, driven by its DevTools protocol over a pair of pipes.

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use tempfile::TempDir;

const FLAGS: &str = "--headless --remote-debugging-pipe --window-size=1200,2000 --disable-gpu --disable-quic \
                     --no-first-run --disable-background-networking --disable-component-update --disable-sync";

pub struct Chromium {
    process: Child,
    answers: BufReader<ChildStdout>,
    session: Option<Value>,
    last_call: u64,
    events: Vec<Value>,
    _settings: TempDir,
}

/// In pixels.
#[derive(Debug)]
pub struct Bounds {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Chromium {
    /// Returns when the page has loaded.
    pub fn open(page: &Path) -> Chromium {
        let settings = tempfile::tempdir().unwrap();
        let is_root = settings.path().metadata().unwrap().uid() == 0;
        // It takes the pipes as the descriptors 3 and 4. `timeout` ends a browser that hangs.
        let mut command = Command::new("sh");
        command.args(["-c", "exec timeout 120 chromium \"$@\" 3<&0 4>&1 </dev/null >/dev/null 2>&1", "sh"]);
        command.args(FLAGS.split(' ')).args(is_root.then_some("--no-sandbox"));
        command.arg(format!("--user-data-dir={}", settings.path().display()));
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut browser =
            Chromium { process, answers, session: None, last_call: 0, events: Vec::new(), _settings: settings };

        let tab = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let attached = browser.call("Target.attachToTarget", json!({ "targetId": tab["targetId"], "flatten": true }));
        browser.session = Some(attached["sessionId"].clone());
        for domain in ["Page", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.call("Page.setLifecycleEventsEnabled", json!({ "enabled": true }));
        let visit = browser.call("Page.navigate", json!({ "url": format!("file://{}", page.display()) }));
        let is_loaded = |event: &Value| event["name"] == "load" && event["loaderId"] == visit["loaderId"];
        while !browser.events("Page.lifecycleEvent").any(is_loaded) {
            let event = browser.receive();
            browser.events.push(event);
        }
        browser
    }

    fn receive(&mut self) -> Value {
        let mut message = Vec::new();
        self.answers.read_until(0, &mut message).unwrap();
        assert_eq!(message.pop(), Some(0), "chromium has ended");
        serde_json::from_slice(&message).unwrap()
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.last_call += 1;
        let mut message = json!({ "id": self.last_call, "method": method, "params": params });
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        self.process.stdin.as_mut().unwrap().write_all(format!("{message}\0").as_bytes()).unwrap();
        loop {
            let mut answer = self.receive();
            if answer["id"] == self.last_call {
                assert!(answer["error"].is_null() && answer["result"]["exceptionDetails"].is_null(), "{answer}");
                return answer["result"].take();
            }
            self.events.push(answer);
        }
    }

    /// The parameters of those that have come so far.
    pub fn events(&self, method: &str) -> impl Iterator<Item = &Value> {
        self.events.iter().filter(move |event| event["method"] == method).map(|event| &event["params"])
    }

    /// The value of an expression in `it`, for each element that the selector finds.
    pub fn each(&mut self, selector: &str, expression: &str) -> Vec<Value> {
        let expression = format!("[...document.querySelectorAll({})].map(it => {expression})", json!(selector));
        let mut answer = self.call("Runtime.evaluate", json!({ "expression": expression, "returnByValue": true }));
        serde_json::from_value(answer["result"]["value"].take()).unwrap()
    }

    pub fn bounds(&mut self, selector: &str) -> Vec<Bounds> {
        let bounds = |sides: &Value| {
            let [left, top, right, bottom] = ["left", "top", "right", "bottom"].map(|it| sides[it].as_f64().unwrap());
            Bounds { left, top, right, bottom }
        };
        self.each(selector, "it.getBoundingClientRect().toJSON()").iter().map(bounds).collect()
    }
}

impl Drop for Chromium {
    /// It ends when its pipe is closed, which waiting does first.
    fn drop(&mut self) {
        self.process.wait().ok();
    }
}
