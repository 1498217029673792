//! `spegion lsp`: the Language Server Protocol on standard input and output, in one thread.

mod diagnostics;
mod positions;
mod requests;
#[cfg(test)]
mod tests;
mod workspace;

use super::{Failure, Outcome, failure, memory};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::io::{self, BufReader};
use std::panic::{AssertUnwindSafe, catch_unwind};
use workspace::Workspace;

/// Enough to hold all that a fast typist has sent during one check.
const INPUT_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting,
    Running,
    ShutDown,
}

struct Server {
    stage: Stage,
    workspace: Workspace,
    published: diagnostics::Published,
}

fn send(message: impl Into<Message>) -> Outcome<()> {
    message
        .into()
        .write(&mut io::stdout().lock())
        .map_err(|error| failure("cannot write to the editor".to_owned(), &error))
}

fn capabilities() -> Value {
    json!({
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": 2, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "completionProvider": { "triggerCharacters": ["."] },
            "documentFormattingProvider": true,
            "inlayHintProvider": true,
            "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        },
        "serverInfo": { "name": "spegion", "version": env!("CARGO_PKG_VERSION") },
    })
}

pub fn serve() -> Outcome<u8> {
    memory::stay_within_machine();
    let mut server = Server { stage: Stage::Starting, workspace: Workspace::default(), published: Default::default() };
    let mut input = BufReader::with_capacity(INPUT_BYTES, io::stdin());
    loop {
        // A text that is already outdated is not checked.
        if input.buffer().is_empty() {
            server.publish()?;
        }
        match Message::read(&mut input) {
            Ok(Some(Message::Request(request))) => server.publish().and_then(|()| send(server.answer(request)))?,
            Ok(Some(Message::Notification(Notification { method, params }))) if method != "exit" => {
                if server.stage == Stage::Running {
                    server.workspace.take_note(&method, &params);
                }
            }
            Ok(Some(Message::Response(_))) => {}
            Ok(_) => return Ok(u8::from(server.stage != Stage::ShutDown)),
            // Its whole frame has been read, so the next message is in reach.
            Err(error) if error.to_string().starts_with("malformed LSP payload") => {
                send(Notification::new(
                    "window/logMessage".to_owned(),
                    json!({ "type": 1, "message": format!("{error:.300}") }),
                ))?;
            }
            Err(error) => return Err(Failure::Message(format!("this is not the Language Server Protocol: {error}"))),
        }
    }
}

impl Server {
    fn publish(&mut self) -> Outcome<()> {
        let changed = catch_unwind(AssertUnwindSafe(|| self.published.update(&mut self.workspace))).unwrap_or_default();
        changed
            .into_iter()
            .try_for_each(|params| send(Notification::new("textDocument/publishDiagnostics".to_owned(), params)))
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let refuse = |code: ErrorCode, message: String| Response::new_err(id.clone(), code as i32, message);
        let (stage, result) = match (self.stage, method.as_str()) {
            (Stage::Starting, "initialize") => (Stage::Running, capabilities()),
            (Stage::Starting, _) => {
                return refuse(ErrorCode::ServerNotInitialized, "send `initialize` first".to_owned());
            }
            (Stage::Running, "shutdown") => (Stage::ShutDown, Value::Null),
            (Stage::ShutDown, _) | (_, "initialize") => {
                return refuse(ErrorCode::InvalidRequest, format!("`{method}` comes too late"));
            }
            (Stage::Running, _) => {
                let Some(handler) = requests::handler(&method) else {
                    return refuse(ErrorCode::MethodNotFound, format!("`{method}` is not supported"));
                };
                // A bug in one answer must not cost the editor its server.
                match catch_unwind(AssertUnwindSafe(|| requests::answer(handler, &self.workspace, &params))) {
                    Ok(Some(result)) => (Stage::Running, result),
                    Ok(None) => return refuse(ErrorCode::InvalidParams, format!("`{method}` lacks a parameter")),
                    Err(_) => return refuse(ErrorCode::InternalError, "this is a bug in the compiler".to_owned()),
                }
            }
        };
        self.stage = stage;
        Response::new_ok(id, result)
    }
}
