//! The protocol's positions count lines from 0 and UTF-16 units, and its files are URIs.

use super::wire::{Cursor, Selection};
use crate::base::Span;
use crate::base::source::SourceFile;
use lsp_types::{Position, Range};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// A position past the end of its line or of the file is that end.
pub fn offset(file: &SourceFile, cursor: Cursor) -> u32 {
    let mut offset = file.line_start(cursor.line.try_into().unwrap_or(usize::MAX));
    let mut units = 0;
    for character in file.text[offset as usize..].chars() {
        units += character.len_utf16() as u64;
        if character == '\n' || units > cursor.character {
            break;
        }
        offset += character.len_utf8() as u32;
    }
    offset
}

pub fn offsets(file: &SourceFile, selection: Selection) -> std::ops::Range<u32> {
    let start = offset(file, selection.start);
    start..offset(file, selection.end).max(start)
}

pub fn position(file: &SourceFile, offset: u32) -> Position {
    let line = file.line(offset) - 1;
    let before = &file.text[file.line_start(line) as usize..offset as usize];
    Position::new(line as u32, before.encode_utf16().count() as u32)
}

pub fn range(file: &SourceFile, span: Span) -> Range {
    Range::new(position(file, span.start), position(file, span.end))
}

/// A text that is not on disk gets a path beside which nothing can be imported.
pub fn path(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file:") else { return Path::new("\0").join(uri) };
    let rest = rest.strip_prefix("//").map_or(rest, |rest| rest.find('/').map_or("", |at| &rest[at..]));
    #[cfg(unix)]
    return <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(percent_decode_str(rest).collect())
        .into();
    #[cfg(not(unix))]
    return percent_decode_str(rest.trim_start_matches('/')).decode_utf8_lossy().into_owned().into();
}

pub fn uri(path: &Path) -> String {
    let mut bytes = path.as_os_str().as_encoded_bytes().to_vec();
    for separator in bytes.iter_mut().filter(|byte| **byte == std::path::MAIN_SEPARATOR as u8) {
        *separator = b'/';
    }
    format!("file:///{}", percent_encode(bytes.strip_prefix(b"/").unwrap_or(&bytes), ESCAPED))
}
