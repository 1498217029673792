//! The encodings that a source file can have.

#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    Utf16 { is_little_endian: bool },
}

impl Encoding {
    /// By the byte order mark. Also gives the bytes after the mark.
    pub fn of(bytes: &[u8]) -> (Encoding, &[u8]) {
        match bytes {
            [0xFF, 0xFE, content @ ..] => (Encoding::Utf16 { is_little_endian: true }, content),
            [0xFE, 0xFF, content @ ..] => (Encoding::Utf16 { is_little_endian: false }, content),
            [0xEF, 0xBB, 0xBF, content @ ..] | content => (Encoding::Utf8, content),
        }
    }

    /// Tells `each` of every character, or `None` for bytes that are not Unicode, and of how many bytes it has taken.
    pub fn decode(self, content: &[u8], mut each: impl FnMut(Option<char>, usize)) {
        match self {
            Encoding::Utf8 => {
                for chunk in content.utf8_chunks() {
                    for character in chunk.valid().chars() {
                        each(Some(character), character.len_utf8());
                    }
                    if !chunk.invalid().is_empty() {
                        each(None, chunk.invalid().len());
                    }
                }
            }
            Encoding::Utf16 { is_little_endian } => {
                let read = if is_little_endian { u16::from_le_bytes } else { u16::from_be_bytes };
                let (units, odd) = content.as_chunks();
                for decoded in char::decode_utf16(units.iter().copied().map(read)) {
                    let character = decoded.ok();
                    each(character, 2 * character.map_or(1, char::len_utf16));
                }
                if !odd.is_empty() {
                    each(None, odd.len());
                }
            }
        }
    }

    pub fn encode(self, text: &str, bytes: &mut Vec<u8>) {
        match self {
            Encoding::Utf8 => bytes.extend(text.as_bytes()),
            Encoding::Utf16 { is_little_endian } => {
                let write = if is_little_endian { u16::to_le_bytes } else { u16::to_be_bytes };
                bytes.extend(text.encode_utf16().flat_map(write));
            }
        }
    }
}
