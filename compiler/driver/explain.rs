//! `spegion explain`: a section of the error index.

use super::render::Reporter;
use super::{EXIT_USAGE, Outcome, output};
use crate::base::diagnostic::closest;

const INDEX: &str = include_str!("../../docs/errors.md");

/// Each code with its text.
fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    INDEX.split("\n## ").skip(1).filter_map(|section| section.split_once("\n\n"))
}

pub fn codes() -> impl Iterator<Item = &'static str> {
    sections().map(|(code, _)| code)
}

/// Without a code, it lists them.
pub fn explain(code: Option<&str>, reporter: Reporter) -> Outcome<u8> {
    let Some(given) = code else {
        return output::to_stdout(codes().flat_map(|code| [code, "\n"]).collect::<String>().as_bytes()).map(|()| 0);
    };
    // It may have been copied as `error[type]:`.
    let wanted = given.split(['[', ']']).nth(1).unwrap_or(given).to_lowercase().replace('_', "-");
    match sections().find(|(code, _)| *code == wanted) {
        Some((code, text)) => output::to_stdout(format!("# {code}\n\n{text}").as_bytes()).map(|()| 0),
        None => {
            let near = closest(&wanted, codes()).or(codes().find(|code| code.ends_with(&format!("-{wanted}"))));
            let advice = near
                .map_or_else(|| "`spegion explain` lists them".to_owned(), |near| format!("did you mean `{near}`?"));
            reporter.message(&format!("no error or warning has the code `{given}`; {advice}"));
            Ok(EXIT_USAGE)
        }
    }
}
