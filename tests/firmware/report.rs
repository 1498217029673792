//! What `spegion mem` says.

use crate::folder::Folder;
use crate::{assert_has, json};
use serde_json::json;

pub fn regions_are_listed_with_their_lifetimes() {
    let folder = Folder::with(
        "fun make(n) = newrgn [n + 1]\nfun main() =\n  let small = make(2) in\n  freergn small;\n  let part = split [4] make(49) in\n  ref !(ref 1 at part) at glob",
    );
    let expected = "\
region                        units  bytes  live  lifetime
prog.spg:1:15                     3     24     1  through prog.spg:3:15; until prog.spg:4:3
prog.spg:1:15                    50    400     1  through prog.spg:5:24; to the end
prog.spg:5:14 `part` (split)      4     32     1  to the end
glob                                     8     1  the whole run

regions  408 bytes
";
    folder.spegion("mem prog.spg").expect(0, expected);
    let report = json(folder.spegion("mem prog.spg --json"));
    assert_eq!(
        [&report["bounded"], &report["region_bytes"], &report["stack_bytes"]],
        [&json!(true), &json!(408), &json!(null)]
    );
    assert_eq!(report["regions"][0]["freed_at"], json!([{ "file": "prog.spg", "line": 4, "column": 3 }]));
}

pub fn each_cause_is_pointed_at() {
    let cases = [
        ("let n = read_int() in\nnewrgn [n + 1]; 0", "this size has no known limit", [2, 1], None),
        ("let r = newrgn in\nwhile read_int() > 0 do\n  ref 1 at r\ndone", "a region without a size", [3, 3], Some(2)),
        (
            "fun log(n) =\n ref n at glob\nfun main() = for i in 0 .. read_int() do log(i) done",
            "`glob`",
            [2, 2],
            Some(3),
        ),
        ("let r = newrgn in\narray(read_int(), 0) at r", "the size of this has no known limit", [2, 1], None),
        ("for i in 0 .. read_int() do\n  newrgn [2]\ndone", "ever more of these regions", [2, 3], Some(1)),
        (
            "fun f(n) =\n let r = newrgn [2] in\n if n > 0 then f(n - 1);\n freergn r\nfun main() = f(read_int())",
            "ever more",
            [2, 10],
            Some(3),
        ),
    ];
    for (program, message, position, repeated_in_line) in cases {
        let folder = Folder::with(program);
        let report = json(folder.spegion("mem prog.spg --json"));
        let cause = &report["causes"][0];
        assert_eq!(
            json!([report["bounded"], report["region_bytes"], [cause["line"], cause["column"]]]),
            json!([false, null, position])
        );
        let repeat = cause["labels"]
            .as_array()
            .unwrap()
            .iter()
            .find(|label| label["message"].as_str().unwrap().contains("repeat"));
        assert_eq!(repeat.and_then(|label| label["line"].as_u64()), repeated_in_line, "{cause:#}");
        let required = folder.spegion("mem prog.spg --require-bound");
        assert_eq!(required.code, Some(1));
        assert_has(&required.stdout, &["no bound", message]);
    }
}

pub fn a_board_adds_stack_data_and_flash() {
    let folder = Folder::with("");
    let stack = |program: &str, linked: &str| {
        folder.write("prog.spg", program);
        json(folder.spegion(&format!("mem prog.spg --json --board microbit {linked}")))["stack_bytes"].as_u64()
    };
    let down = |depth: &str| format!("fun down(n) = if n <= 0 then 0 else 1 + down(n - 1)\nfun main() = down({depth})");
    let [ten, twenty, thirty] =
        ["min(read_int(), 10)", "min(read_int(), 20)", "min(read_int(), 30)"].map(|it| stack(&down(it), "").unwrap());
    assert!(twenty > ten && thirty - twenty == twenty - ten, "{ten} {twenty} {thirty}");
    assert_eq!(stack(&down("read_int()"), ""), None);
    let through_a_closure = "fun down(n) = if n <= 0 then 0 else 1 + down(n - 1)
        fun main() = let f = if read_int() > 0 then \\n. n else \\n. down(n) in f(30)";
    assert!(stack(through_a_closure, "").unwrap() > twenty);

    let calls_c = "extern fun work()\nfun main() = work()";
    folder.write("known.c", "void work(void) { volatile char room[4000]; room[0] = 0; }");
    folder.write("unknown.c", "void (*volatile target)(void);\nvoid work(void) { target(); }");
    assert!((4000..4500).contains(&stack(calls_c, "known.c").unwrap()));
    assert_eq!(stack(calls_c, "unknown.c"), None);

    // Arm leaves what these spill out of their frames' sizes.
    let spills = |n: u32| {
        format!(
            "__attribute__((noipa)) int f{n}(int a, ...) {{ va_list v; va_start(v, a); return f{}(a, va_arg(v, int)) + 1; }}\n",
            n + 1
        )
    };
    let chain: String = (0..30).rev().map(spills).collect();
    folder.write(
        "spills.c",
        format!(
            "#include <stdarg.h>\nint f30(int a, int b) {{ return a + b; }}\n{chain}void work(void) {{ f0(1, 2); }}"
        ),
    );
    let bound = stack(calls_c, "spills.c").unwrap();
    let peaks = folder
        .run(folder.command("run prog.spg spills.c --board microbit").env("CFLAGS", "-DSPG_REPORT_PEAKS"))
        .expect(0, "");
    assert!(
        (480..=bound).contains(&peaks.split_whitespace().nth(7).unwrap().parse().unwrap()),
        "{peaks} against {bound}"
    );

    folder.write("prog.spg", "len(array(1000, read_int()) at newrgn [1002])");
    let report = json(folder.spegion("mem prog.spg --json --board microbit"));
    folder.spegion("build prog.spg --board microbit").expect(0, "");
    let sizes = folder.run(std::process::Command::new("arm-none-eabi-size").arg("prog")).stdout;
    let [text, data, bss] =
        sizes.split_whitespace().filter_map(|word| word.parse().ok()).take(3).collect::<Vec<u64>>()[..]
    else {
        panic!()
    };
    let [regions, other, flash] =
        ["region_bytes", "static_bytes", "flash_bytes"].map(|key| report[key].as_u64().unwrap());
    assert_eq!((regions, regions + other, flash), (8016, data + bss, (text + data).next_multiple_of(8)));
}
