//! The order of the protocol, and which message goes where.

use super::diagnostics::{Published, crash_message};
use super::host::Host;
use super::requests::{self, Refusal};
use super::revision::without_crash;
use super::wire::DocumentParams;
use super::workspace::Workspace;
use lsp_server::{ErrorCode, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument,
    LogMessage, Notification as _, PublishDiagnostics,
};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, InitializeResult, LogMessageParams, MessageType, OneOf,
    PositionEncodingKind, ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting,
    Running,
    ShutDown,
}

pub struct Server<'h> {
    stage: Stage,
    workspace: Workspace<'h>,
    published: Published,
    /// A file has been opened, closed or saved, so each document gets its diagnostics even if they are the same.
    is_all_due: bool,
}

fn introduction() -> InitializeResult {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let completion = CompletionOptions { trigger_characters: Some(vec![".".to_owned()]), ..Default::default() };
    let actions = CodeActionOptions { code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]), ..Default::default() };
    let capabilities = ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        completion_provider: Some(completion),
        document_formatting_provider: Some(OneOf::Left(true)),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(actions.into()),
        ..Default::default()
    };
    let server_info = ServerInfo { name: "spegion".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
    InitializeResult { capabilities, server_info: Some(server_info) }
}

pub fn log_error(message: String) -> Notification {
    Notification::new(LogMessage::METHOD.to_owned(), LogMessageParams { typ: MessageType::ERROR, message })
}

impl<'h> Server<'h> {
    pub fn new(host: &'h dyn Host) -> Server<'h> {
        Server {
            stage: Stage::Starting,
            workspace: Workspace::new(host),
            published: Published::default(),
            is_all_due: false,
        }
    }

    pub fn is_shut_down(&self) -> bool {
        self.stage == Stage::ShutDown
    }

    /// One that is malformed or unknown is dropped, as it can have no answer. Nothing is analysed yet.
    pub fn take_note(&mut self, Notification { method, params }: Notification) {
        if self.stage != Stage::Running {
            return;
        }
        let Workspace { texts, host, .. } = &mut self.workspace;
        match (method.as_str(), DocumentParams::deserialize(params)) {
            (DidChangeTextDocument::METHOD, Ok(params)) => texts.change(params),
            (DidOpenTextDocument::METHOD, Ok(params)) => {
                texts.open(params, *host);
                self.is_all_due = true;
            }
            (DidCloseTextDocument::METHOD, Ok(params)) => {
                texts.documents.remove(&params.text_document.uri);
                self.is_all_due = true;
            }
            (DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD, _) => self.is_all_due = true,
            _ => {}
        }
    }

    /// Analyses what has changed, and gives the diagnostics that are due.
    pub fn catch_up(&mut self) -> Vec<Notification> {
        let mut due = self.workspace.refresh();
        if std::mem::take(&mut self.is_all_due) {
            due.extend(self.workspace.texts.documents.keys().cloned());
        } else if due.is_empty() {
            return Vec::new();
        }
        let all = self.published.update(&self.workspace, due);
        all.into_iter().map(|params| Notification::new(PublishDiagnostics::METHOD.to_owned(), params)).collect()
    }

    /// The notifications are to be sent before the response.
    pub fn answer(&mut self, Request { id, method, params }: Request) -> (Vec<Notification>, Response) {
        let news = self.catch_up();
        let response = match self.result(&method, &params) {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        };
        (news, response)
    }

    fn result(&mut self, method: &str, params: &Value) -> Result<Value, (ErrorCode, String)> {
        match (self.stage, method) {
            (Stage::Starting, Initialize::METHOD) => {
                self.stage = Stage::Running;
                Ok(json!(introduction()))
            }
            (Stage::Starting, _) => Err((ErrorCode::ServerNotInitialized, "send `initialize` first".to_owned())),
            (Stage::Running, Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::ShutDown, _) | (Stage::Running, Initialize::METHOD) => {
                Err((ErrorCode::InvalidRequest, format!("`{method}` comes too late")))
            }
            (Stage::Running, _) => {
                let answered = without_crash(|| requests::answer(&self.workspace, method, params));
                answered.unwrap_or_else(|said| Err(Refusal::Crash(said))).map_err(|refusal| match refusal {
                    Refusal::Unsupported => (ErrorCode::MethodNotFound, format!("`{method}` is not supported")),
                    Refusal::Malformed => (ErrorCode::InvalidParams, format!("`{method}` lacks a parameter")),
                    Refusal::Crash(said) => (ErrorCode::InternalError, crash_message(&said)),
                })
            }
        }
    }
}
