//! Chooses where lines end, and writes the words and their comments.

use super::doc::{Doc, Hug, Joint, Kind, LINE_WIDTH, Width, sum, width};
use super::gap::{Break, Comment};
use super::words::{self, Word};
use crate::syntax::TokenKind as T;

const STEP: Width = 2;
/// Deeper code is not indented further, which keeps the output linear in the input.
const DEEPEST: Width = 80;

pub fn print(doc: &Doc, words: &[Word]) -> String {
    let mut printer = Printer {
        words,
        text: String::new(),
        column: 0,
        line: 0,
        next: Next::Touching,
        has_bar: false,
        remarks: Vec::new(),
    };
    printer.doc(doc, Context { mode: Mode::Broken, indent: 0, following: 0 });
    align(&printer.text, &printer.remarks)
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Flat,
    Hugging,
    Broken,
}

#[derive(Clone, Copy)]
struct Context {
    /// Of the nearest group.
    mode: Mode,
    indent: Width,
    /// What comes after, up to the next place where a line may end.
    following: Width,
}

/// Where the next word goes.
#[derive(Clone, Copy)]
enum Next {
    Touching,
    Spaced,
    Line(Joint, Width),
}

/// A `//` comment after code.
struct Remark {
    offset: usize,
    line: usize,
    column: Width,
    width: Width,
}

struct Printer<'a> {
    words: &'a [Word<'a>],
    text: String,
    column: Width,
    line: usize,
    next: Next,
    has_bar: bool,
    remarks: Vec<Remark>,
}

fn deeper(indent: Width) -> Width {
    (indent + STEP).min(DEEPEST)
}

impl Printer<'_> {
    fn doc(&mut self, doc: &Doc, context: Context) {
        match &doc.kind {
            Kind::Word(position) => self.word(*position, context.indent),
            Kind::Joint(joint) if doc.is_broken() || (context.mode == Mode::Broken && *joint != Joint::Fixed) => {
                self.next = Next::Line(*joint, context.indent);
            }
            Kind::Joint(_) => self.next = if doc.flat == 0 { Next::Touching } else { Next::Spaced },
            Kind::Bar => self.has_bar = context.mode == Mode::Broken,
            Kind::Indent(parts) if context.mode == Mode::Broken => {
                self.parts(parts, Context { indent: deeper(context.indent), ..context });
            }
            Kind::Row(parts) | Kind::Indent(parts) => self.parts(parts, context),
            Kind::Group(parts, hug) => {
                self.parts(parts, Context { mode: self.mode(doc.flat, *hug, context), ..context })
            }
        }
    }

    fn parts(&mut self, parts: &[Doc], context: Context) {
        for (index, part) in parts.iter().enumerate() {
            let may_break = context.mode != Mode::Flat && part.head.is_some() && !matches!(part.kind, Kind::Joint(_));
            let following = if may_break { following(&parts[index + 1..], context) } else { 0 };
            self.doc(part, Context { following, ..context });
        }
    }

    fn mode(&self, flat: Width, hug: Option<Hug>, context: Context) -> Mode {
        let column = match self.next {
            Next::Touching => self.column,
            Next::Spaced => self.column + 1,
            Next::Line(_, indent) => indent + if self.has_bar { width("| ") } else { 0 },
        };
        let fits = |start, width| sum([start, width, context.following]) <= LINE_WIDTH;
        let hugs =
            |hug: Hug| sum([column, hug.opening]) <= LINE_WIDTH && !fits(deeper(context.indent), hug.alternative);
        if context.mode == Mode::Flat || fits(column, flat) {
            Mode::Flat
        } else if hug.is_some_and(hugs) {
            Mode::Hugging
        } else {
            Mode::Broken
        }
    }

    fn word(&mut self, position: usize, indent: Width) {
        let word = &self.words[position];
        let previous = position.checked_sub(1).map(|before| self.words[before].kind);
        let follows_bracket = matches!(previous, Some(T::OpenParen | T::OpenBracket | T::OpenArray));
        match self.next {
            Next::Line(joint, indent) => self.start_line(word, previous, joint, indent),
            Next::Touching if word.gap.leading().is_empty() || follows_bracket => {}
            Next::Touching | Next::Spaced => self.write(" "),
        }
        if std::mem::take(&mut self.has_bar) {
            self.write("| ");
        }
        for comment in word.gap.leading() {
            self.write(comment.text);
            self.write(" ");
        }
        self.write(word.text);
        self.next = Next::Touching;
        if let Some(Word { gap, .. }) = self.words.get(position + 1) {
            for comment in gap.trailing() {
                self.trail(comment);
            }
            if gap.ends_line {
                self.next = Next::Line(Joint::Fixed, indent);
            }
        }
    }

    /// Writes the comments above a word, and the indentation before it.
    fn start_line(&mut self, word: &Word, previous: Option<T>, joint: Joint, indent: Width) {
        let gap = &word.gap;
        let closes = words::closes(word.kind);
        let interrupts = joint == Joint::Fixed && !closes && !matches!(word.kind, T::In | T::Then | T::Do | T::With);
        let indent = if interrupts { deeper(indent) } else { indent };
        let mut keeps_blank = matches!(joint, Joint::Separator | Joint::Apart);
        let mut adds_blank = joint == Joint::Apart && !gap.has_blank();
        for (index, comment) in gap.own_lines().iter().enumerate() {
            if index > 0 && comment.before == Break::None {
                self.write(" ");
            } else {
                let has_blank = comment.before == Break::Blank && (keeps_blank || closes || previous == Some(T::Comma));
                self.end_line(has_blank || adds_blank, if closes { deeper(indent) } else { indent });
            }
            self.write(comment.text);
            keeps_blank = true;
            adds_blank = false;
        }
        let has_blank = gap.ends_in_blank() && keeps_blank && !closes && word.kind != T::EndOfFile;
        self.end_line(has_blank || adds_blank, indent);
    }

    fn trail(&mut self, comment: &Comment) {
        if comment.runs_to_line_end() {
            let offset = self.text.len();
            self.remarks.push(Remark { offset, line: self.line, column: self.column, width: width(comment.text) });
        }
        self.write(" ");
        self.write(comment.text);
    }

    fn end_line(&mut self, with_blank: bool, indent: Width) {
        if !self.text.is_empty() {
            self.write(if with_blank { "\n\n" } else { "\n" });
        }
        self.text.extend(spaces(indent));
        self.column = indent;
    }

    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.line += text.matches('\n').count();
        self.column = text.rsplit_once('\n').map_or_else(|| sum([self.column, width(text)]), |(_, last)| width(last));
    }
}

fn spaces(count: Width) -> impl Iterator<Item = char> {
    std::iter::repeat_n(' ', count as usize)
}

/// How much of `rest` and of what follows it must go on the current line. It looks no further than a line is long.
fn following(rest: &[Doc], context: Context) -> Width {
    let mut total = 0;
    for part in rest {
        let stays_flat = context.mode == Mode::Hugging && matches!(part.kind, Kind::Joint(_)) && !part.is_broken();
        if total > LINE_WIDTH {
            return total;
        }
        if let Some(head) = part.head.filter(|_| !stays_flat) {
            return sum([total, head]);
        }
        total = sum([total, part.flat]);
    }
    sum([total, context.following])
}

/// Puts the remarks of consecutive lines in one column, as far as that pushes none past the end of its line.
fn align(text: &str, mut remarks: &[Remark]) -> String {
    let mut aligned = String::with_capacity(text.len());
    let mut copied = 0;
    while let [first, ..] = remarks {
        let mut count = 1;
        let mut column = first.column;
        let mut widest = first.width;
        while let Some(next) = remarks.get(count)
            && next.line == first.line + count
            && sum([column.max(next.column), 1, widest.max(next.width)]) <= LINE_WIDTH
        {
            count += 1;
            column = column.max(next.column);
            widest = widest.max(next.width);
        }
        for remark in &remarks[..count] {
            aligned.push_str(&text[copied..remark.offset]);
            aligned.extend(spaces(column - remark.column));
            copied = remark.offset;
        }
        remarks = &remarks[count..];
    }
    aligned + &text[copied..]
}
