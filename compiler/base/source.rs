//! Source files and positions in them.

use super::encoding::Encoding;
use super::{IndexVec, define_index};

define_index!(FileId);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.end), ..self }
    }

    pub fn covers(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub struct SourceFile {
    pub name: String,
    pub text: String,
    /// Where `text` has a replacement character for bytes that were not Unicode.
    pub undecodable: Vec<usize>,
    /// Part of the standard library, so not the user's to change.
    pub is_library: bool,
    line_starts: Vec<u32>,
}

impl SourceFile {
    pub fn decode(name: String, bytes: &[u8], is_library: bool) -> SourceFile {
        let mut text = String::with_capacity(bytes.len());
        let mut undecodable = Vec::new();
        let (encoding, content) = Encoding::of(bytes);
        if let (Encoding::Utf8, Ok(plain)) = (encoding, str::from_utf8(content))
            && !content.contains(&b'\r')
        {
            text.push_str(plain);
        } else {
            encoding.decode(content, |decoded, _| {
                match decoded {
                    None => undecodable.push(text.len()),
                    Some('\n') if text.ends_with('\r') => drop(text.pop()),
                    Some(_) => {}
                }
                text.push(decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
            });
        }
        // A lone carriage return is the line end of classic Mac OS.
        let text = text.replace('\r', "\n");
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect();
        SourceFile { name, text, undecodable, is_library, line_starts }
    }

    /// The line, counted from 1.
    pub fn line(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// For a line counted from 0. Past the last one it is the end of the file.
    pub fn line_start(&self, line: usize) -> u32 {
        self.line_starts.get(line).copied().unwrap_or(self.text.len() as u32)
    }

    /// The line and the column in characters, both counted from 1.
    pub fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let line = self.line(offset);
        (line, self.text[self.line_starts[line - 1] as usize..offset as usize].chars().count() + 1)
    }
}

#[derive(Default)]
pub struct Sources {
    pub files: IndexVec<FileId, SourceFile>,
}

impl Sources {
    /// `FILE:LINE:COL`
    pub fn position(&self, span: Span) -> String {
        let file = &self.files[span.file];
        let (line, column) = file.line_and_column(span.start);
        format!("{}:{line}:{column}", file.name)
    }
}
