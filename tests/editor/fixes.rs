//! Quick fixes.

use crate::client::{Client, edited};

/// Applies the first fix as long as there is one. What is left must be accepted.
#[track_caller]
fn expect_mended(text: &str, mended: &str) {
    let mut client = Client::with(text);
    for _ in 0..4 {
        if let Some(action) = client.ask_at("codeAction", 0).get(0) {
            let text = edited(&client.texts["main.spg"], &action["edit"]["changes"][client.uri("main.spg")]);
            client.open("main.spg", &text);
        }
    }
    assert_eq!((client.marks("main.spg"), client.texts["main.spg"].as_str()), (Vec::new(), mended));
}

#[test]
fn a_size_becomes_the_one_that_would_do() {
    for (before, old, new, after) in [
        ("print(\"🦀\"); len(array(8, 0) at newrgn [", "8", "10", "])"),
        ("let n = read_int() in let r = newrgn [", "n - 1", "2 * n + 1", "] in for i in 0 .. n do #[i] at r done"),
        ("len(#[1, 2, 3] [", "1 + 1", "4", "] at newrgn)"),
        ("fun make() = newrgn [", "2", "4", "]\nfun main() = len(#[1, 2] at make())"),
    ] {
        expect_mended(&[before, old, after].concat(), &[before, new, after].concat());
    }
    expect_mended("len(#[1, 2] at split [2] newrgn [3])", "len(#[1, 2] at split [4] newrgn [5])");
}

#[test]
fn a_size_that_would_mean_something_else_there_is_not_offered() {
    let text = "let n = read_int() in let a = array(n, 0) at glob in let n = 1 in len(copy a into newrgn [5]) + n";
    let mut client = Client::with(text);
    assert!(client.diagnostics("main.spg")[0]["message"].as_str().unwrap().contains("`[n + 2]` would do"));
    assert_eq!(client.ask_at("codeAction", 0).as_array().unwrap().len(), 0);
}

#[test]
fn a_newcomers_slips_are_mended() {
    for (text, mended) in [
        ("let x = 1;\nprintln(x)", "let x = 1 in\nprintln(x)"),
        ("let x = 1\nprintln(x)", "let x = 1 in\nprintln(x)"),
        ("println(1)\nprintln(2)", "println(1);\nprintln(2)"),
        ("println(1)\nlet x = 2 in x", "println(1);\nlet x = 2 in x"),
        ("let mut a = 0 in\n  a <- a + 1\n  a <- 2", "let mut a = 0 in\n  a <- a + 1;\n  a <- 2"),
        ("if true then (print(1); print(2))\n  print(3)", "if true then (print(1); print(2));\n  print(3)"),
        ("let found = true in !found", "let found = true in not found"),
        (
            "let a = #[1] at glob in for i in 0 .. a[0] do () done",
            "let a = #[1] at glob in for i in 0 .. a.[0] do () done",
        ),
        ("let a = #[1] at glob in a[0]", "let a = #[1] at glob in a.[0]"),
        ("let mut x = 1 in x = 2; if x = 2 then print(x)", "let mut x = 1 in x <- 2; if x == 2 then print(x)"),
        ("match 1 with | 0 => 1 | _ -> 2 end", "match 1 with case 0 -> 1 case _ -> 2 end"),
        ("let größe = 1 in pritnln(gröse)", "let größe = 1 in println(größe)"),
        ("import std.list\nfun main() = length(Nil at glob)", "import std.list\nfun main() = list.length(Nil at glob)"),
        ("fun f(x: int) -> I64 = x + 1\nfun main() = f(1)", "fun f(x: Int) : Int = x + 1\nfun main() = f(1)"),
    ] {
        expect_mended(text, mended);
    }
}
