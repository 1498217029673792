//! Text to one lossless tree, which the compiler, the formatter and the editor all read. Knows nothing of other files
//! or of what a name means.
//!
//! A new form starts as a variant in `node.rs` and a rule in `parser/`. The Rust compiler then asks for its view in
//! `ast/` and for its layout in the formatter.

pub mod ast;
mod dump;
mod lexer;
mod literal;
pub mod node;
pub mod outline;
mod parser;
mod same;
mod token;
mod tree;

use crate::base::{Diagnostic, FileId, source::SourceFile};
pub use dump::dump;
pub use same::same_program;
pub use token::TokenKind;
pub use tree::{Node, Token, Tree};

/// The tree holds all of the text, whatever that is. It has an `Error` node exactly if a diagnostic was added.
pub fn parse(id: FileId, file: &SourceFile, diagnostics: &mut Vec<Diagnostic>) -> Tree {
    let lexemes = lexer::lex(id, file, diagnostics);
    parser::parse_file(id, &lexemes, &file.text, diagnostics)
}

#[cfg(test)]
mod tests;
