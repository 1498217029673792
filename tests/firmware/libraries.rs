//! `export fun`.

use crate::assert_has;
use crate::folder::Folder;
use std::path::Path;
use std::process::Command;

const STRICT: &str = "-std=c99 -Wall -Wextra -pedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Werror";

/// `main` gives the line of the first check that fails.
fn caller(headers: &[&str], before: &str, body: &str) -> String {
    let includes: String = headers.iter().map(|header| format!("#include \"{header}\"\n")).collect();
    format!(
        "{includes}#define CHECK(holds) if (!(holds)) return __LINE__\n{before}\nint main(void) {{\n{body}\nreturn 0;\n}}\n"
    )
}

fn example(name: &str) -> Folder {
    let folder = Folder::with("");
    for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name)).unwrap() {
        let path = entry.unwrap().path();
        std::fs::copy(&path, folder.path(path.file_name().unwrap().to_str().unwrap())).unwrap();
    }
    folder
}

const TRAPS: &str = "fun down(n) = if n == 0 then 0 else 1 + down(n - 1)
    export fun fail(how: Int, size: Int) =
      let a = array(size, 1) at newrgn in
      let list = copy (Cons(1, Nil) at a) into glob in
      let v = match how with
        case 1 -> a.[0] + 9223372036854775807  case 2 -> 1 / (a.[0] - 1)  case 3 -> a.[size]  case 4 -> assert(a.[0] == 0); 0
        case 5 -> read_int()  case 6 -> len(array(1 << 62, 0) at a)  case 7 -> down(-a.[0])  case 8 -> exit(0)  case _ -> a.[0]
      end in
      freergn a;
      v";

/// It has 4 KiB for all that it does.
fn trap_caller(headers: &[&str], more: &str) -> String {
    let hooks = "static int traps;
        void spegion_trap(const char *at, const char *kind) { (void)at, (void)kind, traps++; }
        size_t spegion_read(unsigned char *bytes, size_t most) { return (void)bytes, (void)most, 0; }
        void *spegion_memory(size_t least, size_t *bytes) {
            static uint64_t memory[512];
            static bool is_given;
            if (is_given || least > sizeof memory) return NULL;
            return is_given = true, *bytes = sizeof memory, memory;
        }";
    let body = "int64_t v = 0;
        for (int round = 0; round < 20; round++) {
            for (int how = 1; how <= 8; how++) CHECK(fail(how, 350, &v) == (spegion_status)how && v == (round > 0));
            CHECK(fail(0, 350, &v) == SPEGION_OK && v == 1);
        }
        CHECK(traps == 20 * 7 && fail(0, 600, NULL) == SPEGION_OUT_OF_MEMORY && fail(0, 350, NULL) == SPEGION_OK);\n";
    caller(headers, hooks, &format!("{body}{more}"))
}

pub fn every_trap_is_a_status_and_loses_no_memory() {
    let folder = Folder::with(TRAPS);
    folder.write("main.c", trap_caller(&["prog.h"], ""));
    for flags in ["-O0", "-O2", "--sanitize"] {
        assert_eq!(folder.spegion(&format!("run prog.spg main.c {flags}")).expect(0, ""), "");
    }
}

const STATE: &str = "type Log = { mut entries: List Int, mut count: Int }
    extern fun meanwhile(): I32
    fun init() = Log { entries = Nil, count = 0 } at newrgn [10]
    export fun add(log: Log, n: Int) where n > 0 =
      if fits [2] at log then (log.entries <- Cons(n, log.entries) at log; log.count <- log.count + 1);
      log.count
    export fun newest(log: Log, by: Int) = match log.entries with case Cons(n, _) -> n / by case Nil -> 0 end
    export fun nested() = meanwhile()
    export fun fill(into_array: Array U16, from: Array U16) = for i in 0 .. len(from) do into_array.[i] <- from.[i] + 1 done
    export fun describe(name: String, default: Float) = (if name < \"m\" then name else \"late\", -default, true, i8(-3))";

const STATE_CHECKS: &str =
    "int64_t n = 0; int32_t status = 0; uint16_t out[2] = {0, 0}; static const uint16_t in[3] = {1, 2, 3};
    const char *text; size_t length; double x; bool b; int8_t small;
    for (int i = 1; i < 9; i++) CHECK(add(10 * i, &n) == SPEGION_OK && n == (i < 3 ? i : 3));
    CHECK(add(0, &n) == SPEGION_ASSERTION && newest(1, &n) == SPEGION_OK && n == 30);
    CHECK(nested(&status) == SPEGION_OK && status == SPEGION_BUSY);
    CHECK(newest(0, &n) == SPEGION_DIVISION_BY_ZERO && add(5, &n) == SPEGION_OK && n == 1);
    CHECK(fill(out, 2, in, 2) == SPEGION_OK && out[0] == 2 && out[1] == 3 && fill(NULL, 0, NULL, 0) == SPEGION_OK);
    CHECK(fill(out, 2, in, 3) == SPEGION_OUT_OF_BOUNDS);
    CHECK(describe(\"abc\", 2, 0.5, &text, &length, &x, &b, &small) == SPEGION_OK && text[1] == 'b' && length == 2);
    CHECK(x == -0.5 && b && small == -3);";
const MEANWHILE: &str = "int32_t meanwhile(void);\nint32_t meanwhile(void) { return add(1, NULL); }\n";

pub fn state_lasts_until_a_trap() {
    let folder = Folder::with(STATE);
    folder.write("main.c", caller(&["prog.h"], MEANWHILE, STATE_CHECKS));
    folder.spegion("run prog.spg main.c --sanitize --require-bound").expect(0, "");
    folder.spegion("build prog.spg --emit lib").expect(0, "");
    let header = std::fs::read_to_string(folder.path("prog.h")).unwrap();
    assert_has(
        &header,
        &["fill(uint16_t *into_array, size_t into_array_length, const uint16_t *from,", "double default_,"],
    );
    folder.run(Command::new("sh").args(["-c", &format!("cc {STRICT} main.c libprog.a && ./a.out")])).expect(0, "");
}

pub fn other_compilers_take_a_library() {
    let folder = Folder::with(STATE);
    folder.write("traps.spg", TRAPS);
    folder.write("main.c", trap_caller(&["prog.h", "traps.h"], STATE_CHECKS) + MEANWHILE);
    folder.spegion("build prog.spg --emit c").expect(0, "");
    folder.spegion("build traps.spg --emit c").expect(0, "");
    for compiler in [&format!("gcc -O2 {STRICT}"), &format!("clang -O2 {STRICT}"), "tcc"] {
        folder
            .run(Command::new("sh").args(["-c", &format!("{compiler} main.c prog.c traps.c -o all && ./all")]))
            .expect(0, "");
    }
    folder.run(Command::new("clang++").args(["-fsyntax-only", "-x", "c++", "prog.h"])).expect(0, "");
}

pub fn two_libraries_link_into_firmware() {
    let folder = Folder::with(STATE);
    folder.write("traps.spg", TRAPS);
    folder.write("main.c", trap_caller(&["prog.h", "traps.h"], STATE_CHECKS) + MEANWHILE);
    for (board, target) in [("microbit", "thumbv6m-none-eabi"), ("mps2-an385", "thumbv7m-none-eabi")] {
        assert_has(
            &folder.spegion(&format!("build traps.spg --emit lib --target {target}")).expect(0, ""),
            &["warning[unbounded]"],
        );
        folder.spegion(&format!("run prog.spg main.c libtraps.a --board {board}")).expect(0, "");
    }
}

pub fn a_where_is_tested_exactly() {
    type Model = fn(i128, i128, i128) -> bool;
    let predicates: [(&str, Model); 6] = [
        ("a + b > int(c)", |a, b, c| a + b > c),
        ("a * b - 1 < int(c) || a == b", |a, b, c| a * b - 1 < c || a == b),
        ("-a / 7 <= abs(b) % 10", |a, b, _| -a / 7 <= b.abs() % 10),
        ("max(a, int(c)) - min(b, 3) != 0 && (a - b) % 5 == -1", |a, b, c| {
            a.max(c) - b.min(3) != 0 && (a - b) % 5 == -1
        }),
        ("a * b * int(c) >= 0", |a, b, c| a.signum() * b.signum() * c.signum() >= 0),
        ("c + c > c", |_, _, c| c > 0),
    ];
    let export = |(number, (text, _)): (usize, &(&str, _))| {
        format!("export fun f{number}(a: Int, b: Int, c: U64) where {text} = ()\n")
    };
    let folder = Folder::with(&predicates.iter().enumerate().map(export).collect::<String>());
    let (signed, unsigned) = ([i64::MIN, -8, -1, 0, 3, 1 << 32, i64::MAX], [0, 3, u64::MAX]);
    let mut expected = String::new();
    for (a, b, c) in signed.into_iter().flat_map(|a| signed.into_iter().flat_map(move |b| unsigned.map(|c| (a, b, c))))
    {
        expected
            .extend(predicates.iter().map(|(_, holds)| if holds(a.into(), b.into(), c.into()) { '0' } else { '4' }));
    }
    let calls: String =
        (0..predicates.len()).map(|number| format!("putchar('0' + f{number}(s[a], s[b], u[c]));")).collect();
    let body = format!(
        "int64_t s[] = {{INT64_MIN, -8, -1, 0, 3, (int64_t)1 << 32, INT64_MAX}}; uint64_t u[] = {{0, 3, UINT64_MAX}};
         for (int a = 0; a < 7; a++) for (int b = 0; b < 7; b++) for (int c = 0; c < 3; c++) {{ {calls} }}"
    );
    folder.write("main.c", caller(&["prog.h", "stdio.h"], "", &body));
    folder.spegion("run prog.spg main.c --sanitize").expect(0, &expected);
}

pub fn c_can_call_back_into_a_program() {
    let folder = Folder::with(
        "extern fun relay(n: Int): Int\nexport fun twice(n: Int) = println(\"twice\"); 2 * n\nfun main() = print(\"main \"); relay(21)",
    );
    folder.write(
        "relay.c",
        "#include \"prog.h\"\nint64_t relay(int64_t n) { return twice(n, &n) == SPEGION_OK ? n : -1; }",
    );
    folder.spegion("run prog.spg relay.c").expect(0, "main twice\n42\n");
}

pub fn no_file_of_the_user_is_overwritten() {
    let folder = Folder::with("export fun one() = 1");
    folder.write("prog.h", "/* mine */");
    folder.write("main.c", "int main(void) { return 0; }");
    for (args, message) in [
        ("build prog.spg --emit lib", "the header would overwrite `prog.h`"),
        ("build prog.spg --emit c -o other.h", "the header would overwrite `other.h`"),
        ("build prog.spg main.c -o main.c", "would overwrite the source file"),
        ("build prog.spg", "there is no `main`"),
    ] {
        assert_has(&folder.spegion(args).expect(1, ""), &[message]);
    }
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 3);
    assert_eq!(std::fs::read_to_string(folder.path("prog.h")).unwrap(), "/* mine */");
    for _ in 0..2 {
        folder.spegion("build prog.spg --emit lib -o libother.a").expect(0, "");
    }
    assert!(folder.path("other.h").exists());
    assert_has(&Folder::with("1").spegion("build prog.spg --emit lib").expect(1, ""), &["at least one `export fun`"]);
}

pub fn the_firmware_example_runs() {
    let (folder, page) = (example("firmware"), include_str!("../../docs/memory.md"));
    let expected = "good frames: 2\nbad frames: 1\nmedian: 20\nmedian: 0\nmedian: 9\n";
    folder.spegion("run parser.spg firmware.c --board microbit --require-bound --require-depth").expect(0, expected);
    let report = folder.spegion("mem parser.spg firmware.c --board microbit -Os").stdout;
    // The figures from the stack on depend on the C compiler.
    let version = folder.run(Command::new("arm-none-eabi-gcc").arg("-dumpversion")).stdout;
    assert_has(page, &[if version.starts_with("12.2.") { &report } else { report.split_once("stack").unwrap().0 }]);
}

pub fn the_makefile_example_builds() {
    let folder = example("makefile");
    folder.run(Command::new("make").args(["-s", concat!("SPEGION=", env!("CARGO_BIN_EXE_spegion"))])).expect(0, "");
    folder.run(&mut Command::new(folder.path("demo"))).expect(0, "crc: cbf43926\nno samples yet\nmean: 45\n");
}
