use super::{damage, parse, same_program, words};
use crate::base::FileId;
use crate::base::source::SourceFile;

fn source(text: &str) -> SourceFile {
    SourceFile::decode(String::new(), text.as_bytes(), false)
}

#[test]
fn layout_comments_and_spellings_do_not_make_another_program() {
    for (a, b) in [
        ("fun f(x) = x + 1", "// A comment.\r\nfun  f ( x, ) =\r\n  (x) + /* one */ 0x1;"),
        ("type T = A | B", "type T = | A | B"),
        (r"f (\x. x)", "fun main() = f(λx. x)"),
        ("", "// Nothing."),
    ] {
        assert!(same_program(&source(a), &source(b)) && same_program(&source(b), &source(a)), "{a}");
    }
}

#[test]
fn any_other_change_does() {
    for (a, b) in [
        ("g f (x)", "g f(x)"),
        ("a < -b", "a <-b"),
        ("0.0", "-0.0"),
        ("\"a b\"", "\"a  b\""),
        ("fun f() = 1", "pub fun f() = 1"),
        ("fun f() = 1", "fun f() = 1 fun g() = 2"),
        ("fun f(x: a @ p) = x", "fun f(x: a @ q) = x"),
        ("let x = 1 in x", "let mut x = 1 in x"),
        ("if a then if b then c else d", "if a then (if b then c) else d"),
        ("fun f(", "fun f("),
        ("fun f() = 1", "fun f() = 1 fun"),
    ] {
        assert!(!same_program(&source(a), &source(b)) && !same_program(&source(b), &source(a)), "{a}");
    }
}

#[test]
fn damaged_output_is_noticed() {
    let file = source("g f (0xFF) // one\n// two");
    let (decls, words) = (parse(FileId::default(), &file).unwrap(), words::read(FileId::default(), &file));
    for (text, expected) in [
        ("g f (0xFF) // one\n// two\n", None),
        ("g f // one (0xFF\n) // two\n", Some("not parse")),
        ("g f(0xFF) // one\n// two\n", Some("be another program")),
        ("g f (255) // one\n// two\n", Some("be spelled differently")),
        ("g f (0xFF) // one\n", Some("have other comments")),
        ("g f (0xFF) // two\n// one\n", Some("have other comments")),
    ] {
        assert_eq!(damage(&decls, &words, text), expected, "{text}");
    }
}
