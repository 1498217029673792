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
#[cfg_attr(not(test), expect(dead_code, reason = "for recognising a copy of a library module"))]
pub fn same_program(a: &SourceFile, b: &SourceFile) -> bool {
    let (shorter, longer) = if a.text.len() <= b.text.len() { (a, b) } else { (b, a) };
    let Ok(decls) = parse(FileId::default(), shorter) else { return false };
    // A missing name tells most files apart without a parse of the longer one. `main` may be implied.
    let may_have = |decl: &Decl| decl.name.name.as_str() == "main" || longer.text.contains(decl.name.name.as_str());
    decls.iter().rev().take(4).all(may_have) && parse(FileId::default(), longer).is_ok_and(|other| decls.same(&other))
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
