//! Source text in the one standard style. Like every pass it recurses on nesting, so it needs the compiler's stack.

mod doc;
mod gap;
mod layout;
mod print;
mod same;
mod words;

use crate::base::source::SourceFile;
use crate::base::{Code, Diagnostic, FileId, Span};
use crate::syntax::{self, ast::Decl};
use same::Same;
use words::Word;

/// The file's text in the standard style, or its syntax errors. Lines end in `\n`.
pub fn format(id: FileId, file: &SourceFile) -> Result<String, Vec<Diagnostic>> {
    let decls = parse(id, file)?;
    let words = words::read(id, file);
    let text = print::print(&layout::file(&words), &words);
    match damage(&decls, &words, &text) {
        None => Ok(text),
        Some(damage) => {
            let message = format!("this file cannot be formatted, as the result would {damage}");
            let error = Diagnostic::new(Code::Unsupported, Span { file: id, start: 0, end: 0 }, message);
            Err(vec![error.note("this is a fault of the formatter, and the file is left as it is")])
        }
    }
}

/// Whether both parse, and to the same tree. Layout, comments and spellings do not count.
pub fn same_program(a: &SourceFile, b: &SourceFile) -> bool {
    let [a, b] = [a, b].map(|file| parse(FileId::default(), file));
    a.is_ok_and(|a| b.is_ok_and(|b| a.same(&b)))
}

fn parse(id: FileId, file: &SourceFile) -> Result<Vec<Decl>, Vec<Diagnostic>> {
    let mut diagnostics = Vec::new();
    let decls = syntax::parse(id, file, &mut diagnostics);
    if diagnostics.is_empty() { Ok(decls) } else { Err(diagnostics) }
}

/// What `text` gets wrong about the program that it was made from.
fn damage(decls: &[Decl], words: &[Word], text: &str) -> Option<&'static str> {
    let file = SourceFile::decode(String::new(), text.as_bytes(), false);
    match parse(FileId::default(), &file) {
        Err(_) => return Some("not parse"),
        Ok(new_decls) if !decls.same(&new_decls) => return Some("be another program"),
        Ok(_) => {}
    }
    let new_words = words::read(FileId::default(), &file);
    if !words.iter().map(|word| word.text).eq(new_words.iter().map(|word| word.text)) {
        return Some("be spelled differently");
    }
    (!words::comments(words).eq(words::comments(&new_words))).then_some("have other comments")
}

#[cfg(test)]
mod tests;
