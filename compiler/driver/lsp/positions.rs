//! The protocol's positions count lines from 0 and UTF-16 units, and its files are URIs.

use crate::base::Span;
use crate::base::source::SourceFile;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// A position past the end of its line or of the file is that end.
pub fn offset(file: &SourceFile, position: &Value) -> Option<u32> {
    let (line, mut units) = (position["line"].as_u64()?, position["character"].as_u64()?);
    let start = file.line_start(line.try_into().unwrap_or(usize::MAX));
    let before = file.text[start as usize..]
        .chars()
        .take_while(|&c| c != '\n' && units.checked_sub(c.len_utf16() as u64).map(|rest| units = rest).is_some());
    Some(start + before.map(char::len_utf8).sum::<usize>() as u32)
}

pub fn offsets(file: &SourceFile, range: &Value) -> Option<(u32, u32)> {
    let (start, end) = (offset(file, &range["start"])?, offset(file, &range["end"])?);
    Some((start, end.max(start)))
}

pub fn position(file: &SourceFile, offset: u32) -> Value {
    let line = file.line(offset) - 1;
    json!({ "line": line, "character": file.text[file.line_start(line) as usize..offset as usize].encode_utf16().count() })
}

pub fn range(file: &SourceFile, span: Span) -> Value {
    json!({ "start": position(file, span.start), "end": position(file, span.end) })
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
    bytes.iter_mut().filter(|byte| **byte == std::path::MAIN_SEPARATOR as u8).for_each(|byte| *byte = b'/');
    format!("file:///{}", percent_encode(bytes.strip_prefix(b"/").unwrap_or(&bytes), ESCAPED))
}
