//! Saving new text the way that the file it replaces was saved.

use crate::base::encoding::Encoding;
use crate::base::source::SourceFile;
use std::char::REPLACEMENT_CHARACTER;

/// `text` with the encoding, byte-order mark and line ends of `original`. Where the original has bytes that are not
/// Unicode, `text` must have its replacement characters in the same order, and gets those bytes back. `None` if the
/// result would not read as `text`.
pub fn encode_like(original: &[u8], text: &str) -> Option<Vec<u8>> {
    let (encoding, content) = Encoding::of(original);
    let mut old_text = String::new();
    // The bytes behind each replacement character.
    let mut replaced: Vec<&[u8]> = Vec::new();
    let mut offset = 0;
    encoding.decode(content, |decoded, length| {
        let character = decoded.unwrap_or(REPLACEMENT_CHARACTER);
        if character == REPLACEMENT_CHARACTER {
            replaced.push(&content[offset..offset + length]);
        }
        old_text.push(character);
        offset += length;
    });
    let mut replaced = replaced.into_iter();
    let mut bytes = original[..original.len() - content.len()].to_vec();
    for (index, part) in text.replace('\n', usual_line_end(&old_text)).split(REPLACEMENT_CHARACTER).enumerate() {
        if index > 0 {
            bytes.extend(replaced.next()?);
        }
        encoding.encode(part, &mut bytes);
    }
    (replaced.next().is_none() && SourceFile::decode(String::new(), &bytes, false).text == text).then_some(bytes)
}

fn usual_line_end(text: &str) -> &'static str {
    let [both, returns, feeds] = ["\r\n", "\r", "\n"].map(|end| text.matches(end).count());
    // Of equals, the last wins.
    let counts = [("\r", returns - both), ("\r\n", both), ("\n", feeds - both)];
    counts.into_iter().max_by_key(|&(_, count)| count).map_or("\n", |(end, _)| end)
}
