use super::dump;
use super::table::{Clash, Class, Node, Table, Ty};
use crate::analysis::{Analysis, Goal, ROOT};
use crate::base::Code;
use crate::base::data::Head;

fn analyse(text: &str) -> Analysis {
    Analysis::of_text(format!("pub {text}").as_bytes(), Goal::Complete)
}

fn schemes(text: &str) -> String {
    let typed = analyse(text).typed.unwrap();
    dump(&typed.hir, &typed.typing, ROOT)
}

fn errors(text: &str) -> Vec<Code> {
    analyse(text).diagnostics.iter().map(|error| error.code).collect()
}

fn variable(table: &mut Table, level: u32, class: Class) -> Ty {
    table.add(Node::Variable { level, class })
}

#[test]
fn each_function_gets_its_most_general_type() {
    for (function, scheme) in [
        ("f(x) = x", "a -> a"),
        ("f(g, h, x) = g(h(x))", "(a -> b, c -> a, c) -> b"),
        ("f(a, i) = a.[i]", "(Array a, Int) -> a"),
        ("f(x, y) = x < y", "(a, a) -> Bool"),
        ("f(x) = x * 2.0", "Float -> Float"),
        ("f(x: U8, by) = x << by", "(U8, Int) -> U8"),
        ("f() = let same = \\x. x in (same(1), same(true))", "Unit -> (Int, Bool)"),
        ("f(xs) = match xs with case Nil -> 0 case Cons(_, rest) -> 1 + f(rest) end", "List a -> Int"),
    ] {
        assert_eq!(schemes(&format!("fun {function}")), format!("fun f : {scheme}\n"));
    }
}

#[test]
fn numbers_and_constants_are_never_generic() {
    assert_eq!(schemes("fun f(x) = x + x\nconst N = None"), "fun f : Int -> Int\nconst N : Option Int\n");
}

#[test]
fn a_field_waits_for_its_record() {
    let text = "type A = { x: Int }\ntype B = { x: Bool }\nfun g(b: B) = ()\nfun f(p) = let x = p.x in g(p); x";
    assert_eq!(schemes(text), "fun g : B -> Unit\nfun f : B -> Bool\n");
}

#[test]
fn an_error_breaks_its_users_and_nothing_else() {
    let text = "fun bad() = 1 + true\nfun user() = bad()\nfun other() = 1";
    let is_broken: Vec<bool> = schemes(text).lines().map(|line| line.ends_with("has an error")).collect();
    assert_eq!(is_broken, [true, true, false]);
    assert_eq!(errors(text), [Code::Type]);
}

#[test]
fn each_mistake_is_one_error() {
    for (function, code) in [
        ("f(g) = (g(1), g(true))", Code::Type),
        ("f(x: a): a = 1", Code::Type),
        ("f(): U8 = 256", Code::Type),
        ("f(x) = x % 2.0", Code::Type),
        ("f(x) = f((x, x))", Code::Limit),
        ("f(p) = match p with case (true, _) -> 1 case (_, true) -> 2 end", Code::NonExhaustive),
    ] {
        assert_eq!(errors(&format!("fun {function}")), [code], "{function}");
    }
}

#[test]
fn two_variables_keep_the_narrower_class() {
    let classes = [Class::Any, Class::Number, Class::Integer];
    for (first, second) in classes.into_iter().flat_map(|first| classes.map(|second| (first, second))) {
        for head in [Head::BOOL, Head::FLOAT, Head::U8] {
            let mut table = Table::default();
            let [a, b] = [first, second].map(|class| variable(&mut table, 1, class));
            let concrete = table.add(Node::Applied(head, [].into()));
            assert!(table.unify(a, b).is_ok());
            let admits =
                |class| class == Class::Any || head == Head::U8 || (class == Class::Number && head == Head::FLOAT);
            assert_eq!(table.unify(b, concrete).is_ok(), admits(first) && admits(second));
        }
    }
}

#[test]
fn a_type_cannot_contain_itself() {
    let mut table = Table::default();
    let content = variable(&mut table, 1, Class::Any);
    let cell = table.add(Node::Applied(Head::Ref, [content].into()));
    assert!(table.unify(content, cell) == Err(Clash::Infinite));
}

#[test]
fn a_variable_that_an_outer_binding_reaches_is_not_generic() {
    let mut table = Table::default();
    let [outer, inner, own] = [1, 2, 2].map(|level| variable(&mut table, level, Class::Any));
    let cell = table.add(Node::Applied(Head::Ref, [inner].into()));
    let pair = table.add(Node::Applied(Head::Tuple, [inner, own].into()));
    assert!(table.generics(pair, 1) == Ok(vec![inner, own]));
    assert!(table.unify(outer, cell).is_ok());
    assert!(table.generics(pair, 1) == Ok(vec![own]));
}
