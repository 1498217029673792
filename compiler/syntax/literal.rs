//! The values of literals. The lexer asks whether there is one, and the tree's readers what it is.

use super::token::TokenKind;
use crate::base::operator::Literal;
use std::ops::Range;

pub enum Flaw {
    NoNumber,
    /// With its position in the literal.
    UnknownEscape(Range<usize>),
    NotOneCharacter,
}

/// For a token whose kind is that of a literal.
pub fn value(kind: TokenKind, text: &str) -> Result<Literal, Flaw> {
    if kind == TokenKind::Number {
        number(text).ok_or(Flaw::NoNumber)
    } else if kind == TokenKind::String {
        Ok(Literal::String(unquote(text)?.into()))
    } else if kind == TokenKind::Character {
        character(&unquote(text)?).map(Literal::Int).ok_or(Flaw::NotOneCharacter)
    } else {
        Ok(Literal::Bool(text == "true"))
    }
}

/// The base of a number, and its text after the prefix that tells it.
pub fn radix(text: &str) -> (u32, &str) {
    match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        Some(_) | None => (10, text),
    }
}

/// The length of the digits, the fraction and the exponent that a decimal number starts with.
pub fn decimal_length(text: &str) -> usize {
    let skip_digits = |rest| str::trim_start_matches(rest, |c: char| c.is_ascii_digit() || c == '_');
    let starts_with_digit = |rest: &&str| rest.starts_with(|c: char| c.is_ascii_digit());
    let mut rest = skip_digits(text);
    if let Some(fraction) = rest.strip_prefix('.').filter(starts_with_digit) {
        rest = skip_digits(fraction);
    }
    let unsigned = rest.strip_prefix(['e', 'E']).map(|exponent| exponent.strip_prefix(['-', '+']).unwrap_or(exponent));
    if let Some(exponent) = unsigned.filter(starts_with_digit) {
        rest = skip_digits(exponent);
    }
    text.len() - rest.len()
}

fn number(text: &str) -> Option<Literal> {
    if let Ok(plain) = text.parse::<u64>() {
        return Some(Literal::Int(plain.into()));
    }
    let (radix, written) = radix(text);
    let digits = written.replace('_', "");
    if !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix)) {
        // A literal past `i128` fits no type either, and the type checker says so.
        return Some(Literal::Int(i128::from_str_radix(&digits, radix).unwrap_or(i128::MAX)));
    }
    let is_float = radix == 10 && written[..decimal_length(written)].contains(['.', 'e', 'E']);
    digits.parse().ok().filter(|value: &f64| is_float && value.is_finite()).map(Literal::Float)
}

/// One byte, or the bytes of one character.
fn character(bytes: &[u8]) -> Option<i128> {
    if let &[byte] = bytes {
        return Some(byte.into());
    }
    let only: char = std::str::from_utf8(bytes).ok()?.parse().ok()?;
    Some(u32::from(only).into())
}

/// The bytes between the quotes.
fn unquote(text: &str) -> Result<Vec<u8>, Flaw> {
    let mut bytes = Vec::new();
    let mut rest = &text[1..text.len() - 1];
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend_from_slice(plain.as_bytes());
        let Some((byte, after)) = escape(escaped) else {
            let after_backslash = text.len() - 1 - escaped.len();
            let length = escaped.chars().next().map_or(0, char::len_utf8);
            return Err(Flaw::UnknownEscape(after_backslash - 1..after_backslash + length));
        };
        bytes.push(byte);
        rest = after;
    }
    bytes.extend_from_slice(rest.as_bytes());
    Ok(bytes)
}

/// For the text after a backslash: the byte that it starts with, and the rest.
fn escape(text: &str) -> Option<(u8, &str)> {
    let byte = match text.bytes().next()? {
        b'n' => b'\n',
        b't' => b'\t',
        b'r' => b'\r',
        b'0' => 0,
        same @ (b'\\' | b'"' | b'\'') => same,
        b'x' => {
            let digits = text.get(1..3).filter(|digits| digits.chars().all(|c| c.is_ascii_hexdigit()))?;
            return Some((u8::from_str_radix(digits, 16).ok()?, &text[3..]));
        }
        _ => return None,
    };
    Some((byte, &text[1..]))
}
