//! The lexer, the parser and its recovery, below the command line.

use super::ast::{DeclKind, ExprKind};
use super::node::Part;
use super::tree::Element;
use super::{Node, TokenKind as T, Tree, dump, lexer, parse, same_program};
use crate::base::operator::Literal;
use crate::base::source::SourceFile;
use crate::base::{Code, Diagnostic, FileId, limits};

/// Every form of the grammar is in it.
const ALL_FORMS: &str = include_str!("all_forms.spg");

fn source(text: &str) -> SourceFile {
    SourceFile::decode(String::new(), text.as_bytes(), false)
}

fn parsed(text: &str) -> (Tree, Vec<Diagnostic>) {
    let mut diagnostics = Vec::new();
    (parse(FileId::default(), &source(text), &mut diagnostics), diagnostics)
}

fn tree(text: &str) -> Tree {
    parsed(text).0
}

/// The dump, on one line.
fn shape(text: &str) -> String {
    dump(&tree(text)).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The text that each error marks.
fn marked(text: &str) -> Vec<&str> {
    parsed(text).1.iter().map(|error| &text[error.primary.span.range()]).collect()
}

fn kinds(text: &str) -> Vec<T> {
    let lexemes = lexer::lex(FileId::default(), &source(text), &mut Vec::new());
    let mut all = [lexemes.tokens, lexemes.trivia].concat();
    all.sort_by_key(|lexeme| lexeme.span);
    all.iter().map(|lexeme| lexeme.kind).filter(|kind| !matches!(kind, T::Blank | T::EndOfFile)).collect()
}

#[test]
fn each_spelling_is_one_token_of_its_kind() {
    for &kind in T::ALL.iter().filter(|kind| !kind.spelling().is_empty()) {
        assert_eq!(kinds(kind.spelling()), [kind]);
    }
}

#[test]
fn the_longest_token_wins() {
    for (text, expected) in [
        ("a<-b< -c", &[T::Lower, T::LeftArrow, T::Lower, T::Less, T::Minus, T::Lower][..]),
        ("1..2 1.5e-3 1.x", &[T::Number, T::DotDot, T::Number, T::Number, T::Number, T::Dot, T::Lower]),
        (
            "λx Λ ω iffy If _ _x",
            &[T::Lambda, T::Lower, T::BigLambda, T::Omega, T::Lower, T::Upper, T::Underscore, T::Lower],
        ),
        ("#!x\n/*/ */ \"//\" '\\'' // \"", &[T::Comment, T::Comment, T::String, T::Character, T::Comment]),
        ("result init main alias defer", &[T::Lower; 5]),
    ] {
        assert_eq!(kinds(text), expected, "{text}");
    }
}

#[test]
fn literals_have_their_values() {
    for (text, expected) in [
        ("1_000", Literal::Int(1000)),
        ("0xfE", Literal::Int(254)),
        ("0b1_01", Literal::Int(5)),
        ("- 9223372036854775808", Literal::Int(i64::MIN.into())),
        ("-2.5e+1", Literal::Float(-25.0)),
        ("1e3", Literal::Float(1000.0)),
        ("'é'", Literal::Int(0xE9)),
        (r"'\xFF'", Literal::Int(255)),
        (r#""a\n\\\"\x00é""#, Literal::String("a\n\\\"\0é".as_bytes().into())),
        ("false", Literal::Bool(false)),
        ("((glob))", Literal::Unit),
    ] {
        let tree = tree(text);
        let DeclKind::Script(body) = tree.decls().next().unwrap().kind() else { panic!("{text}") };
        assert!(matches!(body.kind(), ExprKind::Literal(value) if value == expected), "{text}");
    }
}

#[test]
fn bad_text_has_one_error() {
    for (text, expected) in [
        ("f(12abc)", "12abc"),
        ("0x", "0x"),
        ("1e999", "1e999"),
        ("1_e_5", "1_e_5"),
        (r#"1 + "a\qb\z" + 2"#, r"\q"),
        (r#""\x4""#, r"\x"),
        ("'ab'", "'ab'"),
        ("f(\"a", "\""),
        ("1 /* a", "/*"),
        ("a $ $$ b", "$"),
    ] {
        assert_eq!(marked(text), [expected], "{text}");
    }
}

#[test]
fn forms_bind_as_the_grammar_says() {
    for (text, same, other) in [
        ("a + b * c", "a + (b * c)", "(a + b) * c"),
        ("g f(x).y", "g ((f x).y)", "((g f) x).y"),
        ("g f (x)", "(g f) x", "g f(x)"),
        ("!f x", "(!f) x", "!(f x)"),
        ("-f x", "-(f x)", "(-f) x"),
        ("x <- a + b at r", "x <- ((a + b) at r)", "x <- a + (b at r)"),
        ("if a then if b then c else d", "if a then (if b then c else d)", "if a then (if b then c) else d"),
        ("if a then b; c", "(if a then b); c", "if a then (b; c)"),
        (r"\x. a; b", r"\x. (a; b)", r"(\x. a); b"),
        ("const k: a -> b -> c = 1", "const k: a -> (b -> c) = 1", "const k: (a -> b) -> c = 1"),
    ] {
        assert!(same_program(&tree(text), &tree(same)), "{text}");
        assert!(marked(other).is_empty() && !same_program(&tree(text), &tree(other)), "{text}");
    }
}

#[test]
fn steps_operators_and_branches_are_lists() {
    assert_eq!(shape("a - b + c"), "(ScriptDecl (Chain (Name a) - (Name b) + (Name c)))");
    assert_eq!(
        shape("a; let _ = b in c;"),
        "(ScriptDecl (Block (Name a) ; (Let let (WildcardPattern _) = (Name b) in) (Name c) ;))"
    );
    assert_eq!(
        shape("if a then b else if c then d"),
        "(ScriptDecl (If if (Name a) then (Name b) else if (Name c) then (Name d)))"
    );
}

#[test]
fn layout_comments_and_spellings_do_not_make_another_program() {
    for (a, b) in [
        ("fun f(x) = x + 1", "// A comment.\r\nfun  f ( x, ) =\r\n  (x) + /* one */ 0x1;"),
        ("type T = A | B", "type T = | A | B"),
        (r"f (\x. x)", "f(λx. x)"),
        ("", "// Nothing."),
    ] {
        assert!(same_program(&tree(a), &tree(b)) && same_program(&tree(b), &tree(a)), "{a}");
    }
}

#[test]
fn any_other_change_does() {
    for (a, b) in [
        ("a < -b", "a <-b"),
        ("a | b", "a ^ b"),
        ("0.0", "-0.0"),
        ("1", "1.0"),
        ("\"a b\"", "\"a  b\""),
        ("(a, b)", "(a; b)"),
        ("fun f() = 1", "pub fun f() = 1"),
        ("fun f() = 1", "fun f() = 1 fun g() = 2"),
        ("fun f(x: a @ p) = x", "fun f(x: a @ q) = x"),
        ("let x = 1 in x", "let mut x = 1 in x"),
        ("fun f(", "fun f("),
        ("fun f() = 1", "fun f() = 1 fun"),
    ] {
        assert!(!same_program(&tree(a), &tree(b)) && !same_program(&tree(b), &tree(a)), "{a}");
    }
}

#[test]
fn an_error_keeps_what_is_before_it_and_the_next_declaration() {
    assert_eq!(
        shape("const a = f(1 + , 2) 3 const b = 4"),
        "(ConstDecl const a = (Call (Name f) (Parens '(' (Chain (Literal 1) + (Missing)))) (Error , 2 ')' 3)) \
         (ConstDecl const b = (Literal 4))"
    );
    let text = "import\ntype T = A(\nfun f(x, = 1\nfun (\nconst c = fun x -> x\npub 1\nfun g() = 2";
    assert_eq!(marked(text), ["type", "fun", "=", "(", "fun", "1"]);
    let tree = tree(text);
    let decls: Vec<_> = tree.decls().map(|decl| (decl.name.name.as_str(), decl.damaged.is_some())).collect();
    assert_eq!(decls, [("f", true), ("c", true), ("g", false)]);
}

/// The invariants of `tree.rs`. Gives the number of `Error` nodes.
fn errors_in(node: Node) -> usize {
    let is_trivia = |child: Option<Element>| matches!(child, Some(Element::Token(token)) if token.kind.is_trivia());
    assert!(node.is(Part::File) || !(is_trivia(node.children().next()) || is_trivia(node.children().last())));
    usize::from(node.is(Part::Error)) + node.nodes().map(errors_in).sum::<usize>()
}

#[test]
fn the_tree_is_the_text_however_that_is_damaged() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut sound = 0;
    for _ in 0..1000 {
        let text = damaged(ALL_FORMS, &mut random);
        let (tree, diagnostics) = parsed(&text);
        let mut end = 0;
        for (_, token) in tree.root().leaves() {
            assert_eq!((token.span.start, token.text), (end, &text[token.span.range()]), "{text}");
            end = token.span.end;
        }
        assert_eq!(end as usize, text.len(), "{text}");
        assert_eq!(errors_in(tree.root()) == 0, diagnostics.is_empty(), "{text}");
        sound += usize::from(diagnostics.is_empty());
    }
    assert!((20..500).contains(&sound), "{sound}");
}

/// With up to three pieces taken out or put in.
fn damaged(text: &str, random: &mut fastrand::Rng) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..random.usize(1..4) {
        let start = random.usize(..characters.len());
        let end = (start + random.usize(..12)).min(characters.len());
        let token = format!(" {} ", random.choice(T::ALL).unwrap().spelling());
        let piece = random.choice(["", "", &token, &token, "\"", "'", "/*", "é$", "\\"]).unwrap();
        characters.splice(start..end, piece.chars());
    }
    characters.into_iter().collect()
}

#[test]
fn the_deepest_tree_is_dropped_without_recursion() {
    let text = "x || x && x == x | x ^ x & x << x + x * (".repeat(10 * limits::NESTING as usize);
    let thread = |bytes| std::thread::Builder::new().stack_size(bytes);
    let (tree, diagnostics) =
        thread(limits::COMPILER_STACK_BYTES).spawn(move || parsed(&text)).unwrap().join().unwrap();
    assert_eq!(diagnostics.iter().map(|error| error.code).collect::<Vec<_>>(), [Code::Limit]);
    thread(64 << 10).spawn(move || drop(tree)).unwrap().join().unwrap();
}
