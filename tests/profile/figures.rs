//! What the page says of short runs, to the byte.

use crate::comments::Comments;
use crate::folder::Folder;
use crate::page::Page;
use serde_json::Value;
use std::fs::{self, File};

pub const SPLITTING: &str = "\
let whole = newrgn [20] in
let items = array(4, 0) at whole in
let part = split [6] whole in
let list = Cons(1, Cons(2, Nil)) at part in
freergn whole;
let cell = ref 7 at glob in
freergn part";

pub fn a_small_program_is_counted_exactly() {
    let page = Page::of(SPLITTING);
    assert_eq!(page.ending(), "The program ran to its end.");
    assert_eq!(
        ["peak", "bound", "reserved", "regions", "left"].map(|id| page.figure(id).unwrap()),
        [88, 168, 160, 2, 8]
    );
    assert_eq!(
        page.tooltips("timeline"),
        [
            "event 0: 0 bytes live; 0 reserved",
            "event 1: 8 bytes live; 8 in whole (line 1); 160 reserved",
            "event 2: 48 bytes live; 48 in whole (line 1); 160 reserved",
            "event 3: 56 bytes live; 48 in whole (line 1); 8 in part (line 3); 160 reserved",
            "event 4: 88 bytes live; 48 in whole (line 1); 40 in part (line 3); 160 reserved",
            "event 5: 40 bytes live; 40 in part (line 3); 48 reserved",
            "event 6: 48 bytes live; 40 in part (line 3); 8 in glob; 56 reserved",
            "event 7: 8 bytes live; 8 in glob; 8 reserved",
        ]
    );
    assert_eq!(
        page.tooltips("lifetimes"),
        [
            "glob; from event 0, never freed; used 8 of 256 bytes in chunks",
            "#1 whole (line 1); events 1 to 5; used 48 of 112 bytes; gave 48 bytes to splits",
            "#2 part (line 3); split off #1 whole (line 1); events 3 to 7; used 40 of 48 bytes",
        ]
    );
    assert_eq!(
        page.rows("sites"),
        [
            "whole prog.spg:1 | 1 | 1 | 48 | 48 | 112 | 160 | 43%",
            "part prog.spg:3 | 1 | 1 | 40 | 40 | 48 | 48 | 83%",
            "glob | 1 | 1 | 8 | 8 | in chunks 256 | 8 | 3%",
        ]
    );
    assert_eq!(
        page.rows("lines"),
        [
            "prog.spg:2 | let items = array(4, 0) at whole in | 1 | 40 | 42%",
            "prog.spg:4 | let list = Cons(1, Cons(2, Nil)) at part in | 1 | 32 | 33%",
            "prog.spg:1 | let whole = newrgn [20] in | 1 | 8 | 8%",
            "prog.spg:3 | let part = split [6] whole in | 1 | 8 | 8%",
            "prog.spg:6 | let cell = ref 7 at glob in | 1 | 8 | 8%",
        ]
    );
}

/// Each row of the lines as its file, its line if that is the user's, and its bytes.
fn bytes_by_line(page: &Page) -> Vec<String> {
    let brief = |row: &String| {
        let cells: Vec<&str> = row.split(" | ").collect();
        let place = cells[0].strip_prefix("prog.spg:").or(cells[0].split(':').next()).unwrap();
        format!("{place} {}", cells[cells.len() - 2])
    };
    page.rows("lines").iter().map(brief).collect()
}

pub fn the_library_and_copies_count_for_their_callers() {
    let page = Page::of(
        "import std.array
         fun row(r) =
           len(array.init(9, \\i. i, r))
         fun main() =
           let r = newrgn in
           let lengths = array.init(3, \\_. row(r), r) in
           let xs = Cons(1, Cons(2, Cons(3, Nil))) at r in
           let first = copy xs into r in
           let second = copy xs into r in
           freergn r",
    );
    // The outer `init` allocates after its callback has been in the library too.
    let expected = ["3 240", "std/array.spg 240", "7 48", "8 48", "9 48", "6 32", "std/array.spg 32", "5 8"];
    assert_eq!(bytes_by_line(&page), expected);
}

pub fn declared_sizes_count_as_they_are_charged() {
    let page = Page::of(
        "let xs = Cons(1, Cons(2, Nil)) [30] at glob in
         let cell = ref 1 at glob in let other = cell [20] at glob in
         let items = array(9, 0) [omega] at glob in
         let zs = xs [omega] at glob in
         let pair = (1, 2) at glob in ()",
    );
    assert_eq!(bytes_by_line(&page), ["1 240", "2 168", "3 80", "4 32", "5 16"]);
}

pub fn a_unit_is_as_large_as_in_the_bound() {
    let page = Page::of(
        "fun main() =
           let other = newrgn [3] in
           let home = newrgn [3] in
           let places = #[0 at other] at home in
           let cell = ref 1 at places.[0] in
           assert(!cell == 1);
           freergn home;
           freergn other",
    );
    assert_eq!(page.rows("sites")[0], "home prog.spg:3 | 1 | 1 | 40 | 40 | 40 | 40 | 100%");
    assert_eq!(page.figure("peak"), page.figure("bound"));
}

pub fn the_examples_stay_within_their_bounds() {
    for name in ["event_batches", "life", "packet_decoder", "sensor_window"] {
        let program = fs::read_to_string(format!("{}/examples/{name}.spg", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let comments = Comments(&program);
        let folder = Folder::with(&program);
        folder.write("input", comments.lines("stdin"));
        let mut command = folder.profile(&format!("prog.spg -- {}", comments.args().join(" ")));
        folder.run(command.stdin(File::open(folder.path("input")).unwrap())).expect(0, &comments.lines("stdout"));

        let report: Value = serde_json::from_str(&folder.spegion("mem prog.spg --json").stdout).unwrap();
        let page = folder.page();
        let bound = report["region_bytes"].as_u64().unwrap();
        assert_eq!(page.figure("bound"), Some(bound), "{name}");
        assert!((1..=bound).contains(&page.figure("peak").unwrap()), "{name}");
    }
}

pub fn what_is_above_the_bound_is_explained() {
    let folder = Folder::with("let big = newrgn [1000] in 1 [590] at big; freergn (split [400] big); assert(false)");
    folder.run(&mut folder.profile("prog.spg")).expect(70, "");
    assert!(folder.page().0.contains("The peak is above the bound, as it counts the units of flat values."));

    let page = Page::of("let big = newrgn [1000] in freergn (split [400] big); freergn (split [400] big); freergn big");
    assert!(page.figure("reserved") > page.figure("bound") && page.0.contains("More is reserved than the bound"));
}

pub fn no_bound_is_explained() {
    let page = Page::of(
        "let mut xs = Nil at glob in
         while read_byte() >= 0 do xs <- Cons(0, xs) at glob done",
    );
    assert_eq!(page.figure("bound"), None);
    assert!(!page.0.contains("id=\"bound-line\""));
    let causes = page.causes();
    assert!(causes.contains("can grow without end") && causes.contains("--> prog.spg:2:"), "{causes}");
    assert!(page.0.contains("This run made no region and allocated nothing."));
}
