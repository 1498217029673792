//! Inlay hints. Each program has the hints that it must get between `«` and `»`.

use crate::client::{Client, offset};

#[track_caller]
fn expect_hints(shown: &str) {
    let mut text: String = shown.split(['«', '»']).step_by(2).collect();
    let plain = text.clone();
    let hints = Client::with(&text).ask_at("inlayHint", 0);
    for hint in hints.as_array().unwrap().iter().rev() {
        text.insert_str(offset(&plain, &hint["position"]), &format!("«{}»", hint["label"].as_str().unwrap()));
    }
    assert_eq!(text, shown);
}

#[test]
fn charges_add_up_through_aliases_splits_loops_and_branches() {
    expect_hints(
        "let é = newrgn [30]«1 unit, 29 left in é» in
         let a = #[\"🦀\", \"b\"] at é«3 units, 26 left in é» in
         let s = split [7] a«7 units, 19 left in é»«1 unit, 6 left in s» in
         for i in 0 .. 3 do ref (i, i) at a«2 units, 13 left in é» done;
         if read_int() > 0 then (1 [5] at s«5 units, 1 left in s»; ()) else (2 at s«1 unit, 5 left in s»; ());
         3 at s«1 unit, 0 left in s»;
         4 at s«1 unit, too much in s»;
         ref 5 at glob«1 unit in glob (unbounded)»",
    );
}

#[test]
fn sizes_that_depend_on_input_are_formulas() {
    expect_hints(
        "import std.array
         fun main() =
           let n = read_int() in
           assert(n > 0);
           let r = newrgn [3 * n + 2]«1 unit, 3 * n + 1 left in r» in
           array.init(n, \\i. i, r)«n + 1 units, 2 * n left in r»;
           for i in 0 .. n do ref (i, i) at r«2 units, 0 left in r» done",
    );
}

#[test]
fn a_charge_behind_a_guard_counts_as_the_most_that_the_guard_lets_through() {
    expect_hints(
        "let n = read_int() in
         let q = newrgn [10]«1 unit, 9 left in q» in
         if n >= 0 && n < 5 then (array(n, 0) at q«n + 1 units, 8 - n left in q»; ());
         ref 1 at q«1 unit, at least 3 left in q»",
    );
}

#[test]
fn a_function_knows_of_its_callers_region_only_what_fits_tells() {
    expect_hints(
        "fun cell(v, r) = ref v at r«1 unit in r; or 2 units in r»
         fun fill(r) = while fits [5] at r do #[1] at r«2 units, 3 left in r» done
         fun main() =
           let r = newrgn«1 unit in r (unbounded)» in
           cell(1, r)«1 unit in r (unbounded)»;
           cell((1, 2), r)«2 units in r (unbounded)»",
    );
}
