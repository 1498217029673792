//! A lexer that shares nothing with the compiler's, and other layouts of the same tokens.

use fastrand::Rng;

const PAIRS: [&str; 17] =
    ["/\\", "#[", "->", "<-", ":=", "==", "!=", "<=", ">=", "<<", ">>", "&&", "||", "+%", "-%", "*%", ".."];

pub struct Lexeme<'a> {
    text: &'a str,
    /// It is a `(` right after an operand, where a space could make another program.
    is_call: bool,
}

impl Lexeme<'_> {
    fn is_comment(&self) -> bool {
        ["//", "/*", "#!"].iter().any(|start| self.text.starts_with(start))
    }
}

/// The tokens and comments of a program that parses.
pub fn lex(mut text: &str) -> Vec<Lexeme<'_>> {
    let mut lexemes: Vec<Lexeme> = Vec::new();
    loop {
        let rest = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let Some(first) = rest.chars().next() else { return lexemes };
        let follows_operand = rest.len() == text.len()
            && lexemes.last().is_some_and(|last| last.text.ends_with(|c| is_in_word(c) || ")]}\"'∅".contains(c)));
        let (lexeme, after) = rest.split_at(length(rest, first));
        lexemes.push(Lexeme { text: lexeme, is_call: first == '(' && follows_operand });
        text = after;
    }
}

fn is_in_word(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}

fn length(text: &str, first: char) -> usize {
    let word_end = |from: usize| text[from..].find(|c| !is_in_word(c)).map_or(text.len(), |at| from + at);
    match first {
        _ if text.starts_with("//") || text.starts_with("#!") => text.find(['\n', '\r']).unwrap_or(text.len()),
        _ if text.starts_with("/*") => text[2..].find("*/").unwrap() + 4,
        '"' | '\'' => {
            let mut end = 1;
            while text.as_bytes()[end] != first as u8 {
                end += if text.as_bytes()[end] == b'\\' { 2 } else { 1 };
            }
            end + 1
        }
        '0'..='9' => {
            let mut end = word_end(0);
            loop {
                match text.as_bytes()[end - 1..] {
                    [_, b'.', b'0'..=b'9', ..] => {}
                    [b'e' | b'E', b'-' | b'+', b'0'..=b'9', ..] if !text.starts_with("0x") => {}
                    _ => return end,
                }
                end = word_end(end + 1);
            }
        }
        'λ' | 'Λ' => first.len_utf8(),
        _ if is_in_word(first) => word_end(0),
        _ if PAIRS.iter().any(|pair| text.starts_with(pair)) => 2,
        _ => first.len_utf8(),
    }
}

pub fn comments(text: &str) -> Vec<String> {
    lex(text).iter().filter(|it| it.is_comment()).map(|it| it.text.trim_end().replace("\r\n", "\n")).collect()
}

/// The tokens, but for the punctuation that the formatter may add or drop.
pub fn spellings(text: &str) -> Vec<String> {
    let kept = lex(text).into_iter().filter(|it| !it.is_comment() && !matches!(it.text, "," | ";" | "|"));
    kept.map(|it| it.text.replace("\r\n", "\n")).collect()
}

/// The tokens alone, with `blank` between any two.
pub fn spaced(text: &str, blank: &str) -> String {
    let tokens = lex(text).into_iter().filter(|it| !it.is_comment());
    tokens.flat_map(|it| [if it.is_call { "" } else { blank }, it.text]).collect()
}

/// With random blanks between the tokens, and new comments among them.
pub fn scrambled(text: &str, random: &mut Rng) -> String {
    let (mut result, rarity) = (String::new(), random.choice([2, 10, 50]).unwrap());
    let blank = |random: &mut Rng| random.choice([" ", " ", " ", "  \t", "\n", "\n    ", "\n\n\n"]).unwrap();
    for lexeme in lex(text) {
        if !lexeme.is_call && !lexeme.text.starts_with("#!") {
            result += blank(random);
            while random.usize(..rarity) == 0 {
                let number = result.len();
                result += &match random.usize(..8) {
                    0..3 => format!("// {number} /* \"\n"),
                    3..7 => format!("/* {number} // ' */"),
                    _ => format!("/* {number}\n\n   é */"),
                };
                result += blank(random);
            }
        }
        result += lexeme.text;
        if lexeme.is_comment() && !lexeme.text.starts_with("/*") {
            result += "\n";
        }
    }
    result
}
