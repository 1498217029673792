//! Text to syntax tree. Knows nothing of other files or of what a name means.

pub mod ast;
mod lexer;
mod parser;
pub mod starts;

use crate::base::{Diagnostic, FileId, source::SourceFile};
pub use lexer::{KEYWORDS, Token, TokenKind, tokenize};

/// Parses as much of the file as it can. The tree is complete only if no diagnostic was added.
pub fn parse(id: FileId, file: &SourceFile, diagnostics: &mut Vec<Diagnostic>) -> Vec<ast::Decl> {
    let tokens = lexer::tokenize(id, file, diagnostics);
    parser::parse_file(&tokens, &file.text, diagnostics)
}
