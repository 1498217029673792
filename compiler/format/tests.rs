use super::{damage, parse, words};
use crate::base::FileId;
use crate::base::source::SourceFile;

fn source(text: &str) -> SourceFile {
    SourceFile::decode(String::new(), text.as_bytes(), false)
}

#[test]
fn damaged_output_is_noticed() {
    let file = source("g f (0xFF) // one\n// two");
    let tree = parse(FileId::default(), &file).unwrap();
    let words = words::read(&tree);
    for (text, expected) in [
        ("g f (0xFF) // one\n// two\n", None),
        ("g f // one (0xFF\n) // two\n", Some("not parse")),
        ("g f(0xFF) // one\n// two\n", Some("be another program")),
        ("g f (255) // one\n// two\n", Some("be spelled differently")),
        ("g f (0xFF) // one\n", Some("have other comments")),
        ("g f (0xFF) // two\n// one\n", Some("have other comments")),
    ] {
        assert_eq!(damage(&tree, &words, text), expected, "{text}");
    }
}
