//! The Language Server Protocol, as messages in and messages out. The driver carries them, and is the `Host`.

mod diagnostics;
mod host;
mod positions;
mod requests;
mod revision;
mod server;
#[cfg(test)]
mod tests;
mod texts;
mod wire;
mod workspace;

pub use host::{Host, Stamp};
pub use server::{Server, log_error};
