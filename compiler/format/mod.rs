//! Source text in the one standard style. Like every pass it recurses on nesting, so it needs the compiler's stack.

mod doc;
mod gap;
mod layout;
mod print;
mod words;

use crate::base::source::SourceFile;
use crate::base::{Code, Diagnostic, FileId, Span};
use crate::syntax::{self, Tree};
use words::Word;

/// The file's text in the standard style, or its syntax errors. Lines end in `\n`.
pub fn format(id: FileId, file: &SourceFile) -> Result<String, Vec<Diagnostic>> {
    let tree = parse(id, file)?;
    let words = words::read(&tree);
    let text = print::print(&layout::file(&tree, &words), &words);
    match damage(&tree, &words, &text) {
        None => Ok(text),
        Some(damage) => {
            let message = format!("this file cannot be formatted, as the result would {damage}");
            let error = Diagnostic::new(Code::Unsupported, Span { file: id, start: 0, end: 0 }, message);
            Err(vec![error.note("this is a fault of the formatter, and the file is left as it is")])
        }
    }
}

fn parse(id: FileId, file: &SourceFile) -> Result<Tree, Vec<Diagnostic>> {
    let mut diagnostics = Vec::new();
    let tree = syntax::parse(id, file, &mut diagnostics);
    if diagnostics.is_empty() { Ok(tree) } else { Err(diagnostics) }
}

/// What `text` gets wrong about the program that it was made from.
fn damage(tree: &Tree, words: &[Word], text: &str) -> Option<&'static str> {
    let file = SourceFile::decode(String::new(), text.as_bytes(), false);
    let Ok(new_tree) = parse(FileId::default(), &file) else { return Some("not parse") };
    let new_words = words::read(&new_tree);
    if !syntax::same_program(tree, &new_tree) {
        Some("be another program")
    } else if !words.iter().map(|word| word.text).eq(new_words.iter().map(|word| word.text)) {
        Some("be spelled differently")
    } else if !words::comments(words).eq(words::comments(&new_words)) {
        Some("have other comments")
    } else {
        None
    }
}

#[cfg(test)]
mod tests;
