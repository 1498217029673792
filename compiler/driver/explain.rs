//! `spegion explain`: a section of the error index.

use super::outcome::{EXIT_USAGE, Outcome};
use super::output;
use super::report::Reporter;
use crate::base::diagnostic::closest;

const INDEX: &str = include_str!("../../docs/errors.md");
const LANGUAGE: &str = include_str!("../../docs/language.md");

/// From the table of traps.
fn trap(kind: &str) -> Option<String> {
    let cause = LANGUAGE.split_once("\n## Traps")?.1.split("\n## ").next()?.split_once(&format!("\n| `{kind}` | "))?.1;
    Some(format!("A trap: the program stops as it runs, and exits with 70.\nCause: {}.\n", cause.split_once(" |\n")?.0))
}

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
    match sections().find(|(code, _)| *code == wanted).map(|(_, text)| text.to_owned()).or_else(|| trap(&wanted)) {
        Some(text) => output::to_stdout(format!("# {wanted}\n\n{text}").as_bytes()).map(|()| 0),
        None => {
            let near = closest(&wanted, codes()).or(codes().find(|code| code.ends_with(&format!("-{wanted}"))));
            let advice = near
                .map_or_else(|| "`spegion explain` lists them".to_owned(), |near| format!("did you mean `{near}`?"));
            reporter.message(&format!("no error or warning has the code `{given}`; {advice}"));
            Ok(EXIT_USAGE)
        }
    }
}
