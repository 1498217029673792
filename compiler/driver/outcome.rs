//! How a command ends.

use std::io;

pub const EXIT_REFUSED: u8 = 1;
pub const EXIT_USAGE: u8 = 2;

/// Why a command failed.
pub enum Failure {
    /// The program has errors, which have been shown.
    Refused,
    /// Something outside the program went wrong.
    Message(String),
}

pub type Outcome<T> = Result<T, Failure>;

impl Failure {
    pub fn into_message(self) -> String {
        match self {
            Failure::Refused => "the program is refused".to_owned(),
            Failure::Message(message) => message,
        }
    }
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

pub fn failure(what: String, error: &io::Error) -> Failure {
    Failure::Message(format!("{what}: {}", reason(error)))
}

pub fn no_stack(error: io::Error) -> Failure {
    failure("cannot reserve the compiler's stack".to_owned(), &error)
}
