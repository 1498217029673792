//! Text and numbers as markup. All that comes from the user goes through `escape`, and never into an attribute.

use crate::base::{Sources, Span};

const LONGEST_LINE: usize = 160;
const LONGEST_PATH: usize = 48;

pub fn escape(text: &str) -> String {
    let mut markup = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => markup += "&amp;",
            '<' => markup += "&lt;",
            '>' => markup += "&gt;",
            '\n' | '\t' => markup.push(character),
            // HTML has no way to write these, so they show as their pictures.
            '\0'..' ' => markup.extend(char::from_u32(0x2400 + u32::from(character))),
            // These would be unseen, or would reorder the text around them.
            '\u{7f}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                markup.push(char::REPLACEMENT_CHARACTER)
            }
            _ => markup.push(character),
        }
    }
    markup
}

/// At most this many characters.
pub fn start_of(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => escape(&text.chars().take(most - 1).chain(['…']).collect::<String>()),
        None => escape(text),
    }
}

pub fn end_of(text: &str, most: usize) -> String {
    match text.chars().count() {
        count if count > most => {
            escape(&['…'].into_iter().chain(text.chars().skip(count - most + 1)).collect::<String>())
        }
        _ => escape(text),
    }
}

/// `FILE:LINE`
pub fn place(sources: &Sources, span: Span) -> String {
    let file = &sources.files[span.file];
    format!("{}:{}", end_of(&file.name, LONGEST_PATH), file.line(span.start))
}

/// The line on which `span` starts. A long one is cut so that this start is in it.
pub fn source_line(sources: &Sources, span: Span) -> String {
    let (before, after) = sources.files[span.file].text.split_at(span.start as usize);
    let before = before.rsplit('\n').next().unwrap_or_default().trim_start();
    let after = after.split('\n').next().unwrap_or_default().trim_end();
    let room_before = LONGEST_LINE.saturating_sub(after.chars().count()).max(LONGEST_LINE / 4);
    end_of(before, room_before) + &start_of(after, LONGEST_LINE - before.chars().count().min(room_before))
}

/// "1,234,567"
pub fn number(value: u64) -> String {
    if value < 1000 { value.to_string() } else { format!("{},{:03}", number(value / 1000), value % 1000) }
}

/// "1 byte", "1,024 bytes"
pub fn amount(value: u64, noun: &str) -> String {
    format!("{} {noun}{}", number(value), if value == 1 { "" } else { "s" })
}

pub fn bytes(value: u64) -> String {
    amount(value, "byte")
}

/// With the largest of `suffixes` that leaves a whole part. Each stands for `base` times the one before.
pub fn abbreviated(value: u64, base: u64, suffixes: [&str; 7]) -> String {
    let power = value.checked_ilog(base).unwrap_or(0);
    let digits = format!("{:.2}", value as f64 / base.pow(power) as f64);
    format!("{}{}", digits.trim_end_matches('0').trim_end_matches('.'), suffixes[power as usize])
}

pub fn fraction(part: u64, whole: u64) -> f64 {
    if whole == 0 { 0.0 } else { part as f64 / whole as f64 }
}

/// Only nothing is 0%, and only all is 100%.
pub fn percent(part: u64, whole: u64) -> String {
    match (100.0 * fraction(part, whole)).round() {
        0.0 if part > 0 => "&lt;1%".to_owned(),
        100.0 if part < whole => "&gt;99%".to_owned(),
        rounded => format!("{rounded}%"),
    }
}
