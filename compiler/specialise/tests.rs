use crate::analysis::{Analysis, Goal, ROOT};
use crate::base::Code;
use crate::ir::{self, Program};
use crate::specialise::{Input, specialise};

/// The program of a text that has no error of types, whatever the checker says of it.
pub fn specialised(text: &str) -> Program {
    let (program, errors) = with_errors(text);
    assert_eq!(errors, []);
    program
}

fn with_errors(text: &str) -> (Program, Vec<Code>) {
    let analysis = Analysis::of_text(text.as_bytes(), Goal::Complete);
    assert!(!analysis.has_errors(), "{}", analysis.diagnostics[0].message);
    let typed = analysis.typed.as_ref().unwrap();
    let input = Input {
        hir: &typed.hir,
        typing: &typed.typing,
        sources: &analysis.sources,
        evaluate: &crate::interp::evaluate_constant,
        wants_generic: &|_| false,
    };
    let mut errors = Vec::new();
    let program = specialise(input, &mut errors).unwrap().program;
    (program, errors.iter().map(|error| error.code).collect())
}

/// The type of each function of this name.
fn instances(text: &str, name: &str) -> Vec<String> {
    let program = specialised(text);
    let named = program.functions.iter().filter(|function| function.name.as_str() == name);
    named.map(|function| program.types.show(function.ty)).collect()
}

/// The operations of `f` from its dump, each before those inside it.
fn operations(text: &str) -> Vec<String> {
    let program = specialised(text);
    let id = program.functions.position(|f| f.name.as_str() == "f" && f.span.file == ROOT).unwrap();
    let operation =
        |line: &str| Some(line.trim().strip_prefix('#')?.split_once(' ')?.1.rsplit_once(" : ")?.0.to_owned());
    ir::dump(&program, &[id]).lines().filter_map(operation).collect()
}

#[test]
fn a_function_is_copied_once_for_each_type() {
    let text = "fun same(x) = x\nfun main() = same(1); same(true); same(2)";
    assert_eq!(instances(text, "same"), ["Int -> Int", "Bool -> Bool"]);
}

#[test]
fn a_function_that_nobody_calls_is_made_at_type_variables() {
    assert_eq!(instances("pub fun swap(a, b) = (b, a)", "swap"), ["(a, b) -> (b, a)"]);
}

#[test]
fn the_instances_of_a_lambda_share_one_closure() {
    let program = specialised("pub fun f(n) = let k = \\x. (x, n + 1) in k(1); k(true)");
    let sites: Vec<_> = program.functions.iter().filter_map(|function| function.site).collect();
    assert!(sites.len() == 2 && sites[0] == sites[1]);
}

#[test]
fn constants_and_sizes_are_computed() {
    assert_eq!(operations("const N = 6 * 7\npub fun f() = N"), ["42"]);
    assert_eq!(operations("const N = 4\npub fun f() = newrgn [2 * N - 9 + 7 / 2]"), ["newrgn [3]"]);
    assert_eq!(operations("pub fun f(n) = newrgn [n + omega]"), ["newrgn [ω]"]);
    assert_eq!(operations("pub fun f(n) = newrgn [n - omega]"), ["newrgn [0]"]);
}

#[test]
fn a_chain_of_connectives_is_one_node() {
    assert_eq!(operations("pub fun f(a, b, c) = a && b && c || a"), ["||", "&&", "a_0", "b_1", "c_2", "a_0"]);
}

#[test]
fn an_if_becomes_a_connective_only_as_a_condition() {
    assert_eq!(operations("pub fun f(a, b) = assert(if a then true else b)"), ["Assert", "||", "a_0", "b_1"]);
    assert_eq!(operations("pub fun f(a, b) = assert(if a then false else b)"), ["Assert", "&&", "Not", "a_0", "b_1"]);
    assert_eq!(operations("pub fun f(a, b) = if a then true else b"), ["if", "a_0", "true", "b_1"]);
}

#[test]
fn a_capturing_argument_is_bound_on_the_stack_before_its_call() {
    let operations = operations("fun run(k) = k()\npub fun f(n) = run(\\(). n + 1)");
    assert!(operations[0] == "block" && operations[1].ends_with("on the stack") && operations[2] == "call");
}

#[test]
fn only_the_instance_that_lacks_an_operation_is_broken() {
    let (program, errors) = with_errors("fun less(a, b) = a < b\nfun main() = less(1, 2); less(true, false)");
    let instances = program.functions.iter().filter(|function| function.name.as_str() == "less");
    assert_eq!(instances.map(|function| function.broken).collect::<Vec<_>>(), [false, true]);
    assert_eq!(errors, [Code::Type]);
}

#[test]
fn a_boxed_value_needs_a_place_once() {
    assert_eq!(with_errors("pub fun f() = Cons(1, Cons(2, Nil))").1, [Code::NeedsPlace]);
}
