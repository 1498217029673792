//! Hover, definitions and completion.

use crate::client::{Client, offset};

const PROGRAM: &str = "\
import std.list
type Point = { x: Int, mut y: Int }
type Size = { width: Float }
type Tag = Tag(Int)
/// Counts down.
fun build(n, r) = if n <= 0 then Nil at r else Cons(n, build(n - 1, r)) at r
fun first(a: Array Int @ r, r) spends [0] at r = a.[0]
fun main() =
  let région = newrgn [20] in
  let xs = build(3, région) in
  let p = Point { x = 1, y = 2 } at xs in
  let mut k = list.length(xs) in
  let bump = \\by. p.y <- p.y + by in
  (let k = Tag(1) in k);
  k <- k + 1;
  freergn xs
";

#[test]
fn hover_tells_the_type_the_place_and_the_effect() {
    let mut client = Client::with(PROGRAM);
    for (place, parts) in [
        ("let $xs", &["xs : List Int @ région", "the region of `région`, made in line 9"][..]),
        (
            "fun $build",
            &["build : (Int, a @ ρ1) -{alloc [2 * n] ρ1}-> List Int @ ρ1", "fun build(n, r)", "Counts down."],
        ),
        ("= bu$ild(3", &["Effect of this call: `alloc 6 région`"]),
        ("list.$length", &["-{use ρ2}-> Int", "`use région`", "The number of elements."]),
        ("$Point { x = 1", &["Point @ région", "Effect: `alloc 2 région`", "type Point = { x: Int, mut y: Int }"]),
        ("$freergn", &["Effect: `free région`"]),
        ("let mut $k", &["k : Int", "`glob`"]),
        ("Nil at $r", &["r : a @ r", "wherever the caller has it"]),
        ("let $bump", &["bump : Int @ ρ1 -{use ρ1 × use ρ2}-> Unit"]),
    ] {
        let text = client.ask("hover", place)["contents"]["value"].as_str().unwrap().to_owned();
        assert!(parts.iter().all(|part| text.contains(part)), "{place}:\n{text}");
    }
    assert!(client.ask("hover", "/// $Counts").is_null());

    client.change("main.spg", "k <- k + 1;", "k = ");
    assert!(client.ask("hover", "let $xs")["contents"]["value"].as_str().unwrap().contains("xs : List Int"));
    assert!(client.ask("hover", "= $build(3")["contents"]["value"].as_str().unwrap().contains("alloc [2 * n]"));
}

#[test]
fn each_kind_of_name_leads_to_its_declaration() {
    let mut client = Client::with(PROGRAM);
    for (place, declaration) in [
        ("3, régio$n", "région = newrgn"),
        ("= $build(3", "build(n, r) ="),
        ("p.$y <-", "y: Int"),
        ("{ $x = 1", "x: Int"),
        ("$Point { x = 1", "Point = {"),
        ("$Tag(1)", "Tag(Int)"),
        ("in $k)", "k = Tag"),
        ("$k <- k", "k = list"),
        ("k <- $k", "k = list"),
        ("+ by$", "by. p"),
        ("spends [0] at $r", "r) spends"),
        ("Int @ $r", "r) spends"),
    ] {
        let start = offset(PROGRAM, &client.ask("definition", place)["range"]["start"]);
        assert!(PROGRAM[start..].starts_with(declaration), "{place} leads to {}", &PROGRAM[start..]);
    }
    for (place, start) in [("list.$length", "length("), ("= $list.", "//! Lists"), ("$Cons", "Cons(a")] {
        let location = client.ask("definition", place);
        let text = std::fs::read_to_string(location["uri"].as_str().unwrap().trim_start_matches("file://")).unwrap();
        assert!(text[offset(&text, &location["range"]["start"])..].starts_with(start), "{place}");
    }
}

#[test]
fn completion_offers_what_can_stand_there() {
    let mut client = Client::with("");
    std::fs::write(client.folder.path().join("shapes.spg"), "pub fun area() = 1\nfun secret() = 2").unwrap();
    let mut labels = |old: &str, new: &str| -> Vec<String> {
        let text = PROGRAM.replace(old, new);
        client.open("main.spg", &format!("import shapes\n{}", text.replace('$', "")));
        let found = client.ask("completion", new);
        found.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap().to_owned()).collect()
    };
    let end = "k <- k + 1;\n  freergn xs\n";
    assert_eq!(labels(end, "println(p.$"), ["x", "y"]);
    assert_eq!(labels("k + 1", "k + p.$"), ["x", "y"]);
    assert_eq!(labels("k <- k + 1;", "let z = p.$"), ["x", "y"]);
    assert_eq!(labels("k <- k + 1;", "let z = b$")[..2], ["bump", "k"]);
    assert_eq!(labels(end, "Point { x = min(1, 2), $"), ["x", "y"]);
    assert_eq!(labels(end, "match p with case $")[..3], ["Point", "Size", "Tag"]);
    assert_eq!(labels(end, "shapes.$"), ["area"]);
    assert!(labels(end, "list.fi$").contains(&"filter".to_owned()));
    assert_eq!(labels("import std.list", "import std.$")[..2], ["array", "bytes"]);
    assert_eq!(labels("import std.list", "import  $")[..2], ["shapes", "std.array"]);
    assert_eq!(labels(end, "// so $"), [""; 0]);
    assert_eq!(labels(end, "print(\"a $\")"), [""; 0]);

    let all = labels(end, "if k > 1 then $");
    assert_eq!(all[..5], ["bump", "k", "p", "xs", "région"]);
    assert!(["build", "Cons", "Point", "list", "println", "newrgn"].iter().all(|name| all.contains(&name.to_string())));
    assert!(["by", "n", "secret", "return"].iter().all(|name| !all.contains(&name.to_string())));
    assert_eq!(labels("by. p.y <- p.y + by", "by. $")[..2], ["by", "k"]);
}
