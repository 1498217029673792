//! Saving new text the way that the file it replaces was saved.

use crate::base::source::SourceFile;
use std::char::REPLACEMENT_CHARACTER;

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16 { is_little_endian: bool },
}

/// `text` with the encoding, byte-order mark and line ends of `original`. Where the original has bytes that are not
/// Unicode, `text` must have its replacement characters in the same order, and gets those bytes back. `None` if the
/// result would not read as `text`.
pub fn encode_like(original: &[u8], text: &str) -> Option<Vec<u8>> {
    let (encoding, mark_length) = match original {
        [0xFF, 0xFE, ..] => (Encoding::Utf16 { is_little_endian: true }, 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16 { is_little_endian: false }, 2),
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
        _ => (Encoding::Utf8, 0),
    };
    let (mark, content) = original.split_at(mark_length);
    let (old_text, replaced) = encoding.decode(content);
    let (mut bytes, mut replaced) = (mark.to_vec(), replaced.into_iter());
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

impl Encoding {
    /// The text, and the bytes behind each replacement character in it.
    fn decode(self, content: &[u8]) -> (String, Vec<&[u8]>) {
        let (mut text, mut replaced, mut offset) = (String::new(), Vec::new(), 0);
        let mut push = |character: char, length: usize| {
            if character == REPLACEMENT_CHARACTER {
                replaced.push(&content[offset..content.len().min(offset + length)]);
            }
            text.push(character);
            offset += length;
        };
        match self {
            Encoding::Utf8 => {
                for chunk in content.utf8_chunks() {
                    chunk.valid().chars().for_each(|character| push(character, character.len_utf8()));
                    if !chunk.invalid().is_empty() {
                        push(REPLACEMENT_CHARACTER, chunk.invalid().len());
                    }
                }
            }
            Encoding::Utf16 { is_little_endian } => {
                let read = if is_little_endian { u16::from_le_bytes } else { u16::from_be_bytes };
                let units = content.chunks(2).map(|pair| pair.try_into().map_or(0xD800, read));
                let characters = char::decode_utf16(units).map(|decoded| decoded.unwrap_or(REPLACEMENT_CHARACTER));
                characters.for_each(|character| push(character, 2 * character.len_utf16()));
            }
        }
        (text, replaced)
    }

    fn encode(self, text: &str, bytes: &mut Vec<u8>) {
        match self {
            Encoding::Utf8 => bytes.extend(text.as_bytes()),
            Encoding::Utf16 { is_little_endian } => {
                let write = if is_little_endian { u16::to_le_bytes } else { u16::to_be_bytes };
                bytes.extend(text.encode_utf16().flat_map(write));
            }
        }
    }
}
