//! Building for other machines, and running there.

use crate::folder::Folder;
use crate::peaks::BOARDS;
use crate::{assert_has, json};
use std::fs::File;
use std::process::Command;

const LIST: &str = "fun upto(n, r) = if n <= 0 then Nil at r else Cons(n, upto(n - 1, r)) at r
    fun sum(xs) = match xs with case Nil -> 0 case Cons(x, rest) -> x + sum(rest) end\n";

fn run_with(folder: &Folder, args: &str, input: &str) -> crate::folder::Ending {
    folder.write("input", input);
    folder.run(folder.command(args).stdin(File::open(folder.path("input")).unwrap()))
}

pub fn input_output_arguments_and_exit_code_pass() {
    let folder = Folder::with(
        "for i in 0 .. arg_count() do println(len(arg(i)), \":\", arg(i)) done;
         let mut byte = read_byte() in
         while byte >= 0 do write_byte(u8(byte)); byte <- read_byte() done;
         exit(3 + 256)",
    );
    let input = "\0\r\n\u{1a}é".repeat(500);
    folder.write("input", &input);
    for board in BOARDS {
        let mut command = folder.command(&format!("run prog.spg --board {} --", board.name));
        command.args(["a b,c", "", "é"]).stdin(File::open(folder.path("input")).unwrap());
        assert_eq!(folder.run(&mut command).expect(3, &format!("5:a b,c\n0:\n2:é\n{input}")), "");
    }
    let too_many = folder.spegion(&format!("run prog.spg --board microbit -- {}", "a ".repeat(17))).expect(1, "");
    assert_has(&too_many, &["at most 16 arguments"]);
}

pub fn endless_recursion_traps() {
    // Each level has a closure in its frame, a region from the heap and a call of GCC's helpers.
    let folder = Folder::with(
        "fun twice(f, x) = f(f(x))
         fun down(n) = let k = float(n) in let p = ref n at newrgn [2] in let v = twice(\\x. down(int(k / 3.0) + x), n) + !p in freergn p; v
         fun main() = println(\"start\"); down(read_int())",
    );
    for (board, level) in BOARDS.iter().zip(["-O0", "-O2", "-Os"]) {
        let stderr =
            run_with(&folder, &format!("run prog.spg --board {} {level}", board.name), "0").expect(70, "start\n");
        // The heap and the stack meet, and either can be the one to notice.
        assert!(stderr.ends_with("trap: stack-overflow\n") || stderr.ends_with("trap: out-of-memory\n"), "{stderr}");
    }
    folder.write(
        "prog.spg",
        "fun down(n) = 1 + down(n + 1)\nfun main() = let p = ref 7 at newrgn [2] in println(!p); down(0)",
    );
    for board in BOARDS {
        assert_eq!(
            folder.spegion(&format!("run prog.spg --board {}", board.name)).expect(70, "7\n"),
            "trap: stack-overflow\n"
        );
    }
    assert_has(
        &folder.spegion("build prog.spg --board microbit --require-depth").expect(1, ""),
        &["error[unbounded]", "prog.spg:1:19"],
    );
}

pub fn a_small_program_takes_under_3_kb() {
    let with_a_heap = format!("{LIST} fun main() = let n = read_int() in sum(upto(n, newrgn [2 * n + 1]))");
    for program in ["let a = array(100, 6) at newrgn [102] in a.[99] * 7", &with_a_heap] {
        let flash = &json(Folder::with(program).spegion("mem prog.spg --json --board microbit -Os"))["flash_bytes"];
        assert!(flash.as_u64().unwrap() <= 3000, "{flash}");
    }
}

pub fn what_does_not_fit_is_refused() {
    let long_text = format!("println(\"{}\")", "x".repeat(300_000));
    let cases = [
        ("len(array(2100, 0) at newrgn [2102])", "needs 16816 bytes of RAM, but `microbit` has 16384"),
        ("len(array(2030, 0) at newrgn [2032])", "regions take 16256, the stack"),
        ("newrgn [1_000_000_000_000]; 0", "needs 8000000000000 bytes"),
        ("fun down(n) = if n == 0 then 0 else 1 + down(n - 1)\nfun main() = down(5000)", "this goes 5001 calls deep"),
        (&long_text, "bytes of flash"),
    ];
    for (program, message) in cases {
        let folder = Folder::with(program);
        assert_has(
            &folder.spegion("build prog.spg --board microbit").expect(1, ""),
            &["error[out-of-memory]", "prog.spg:", message],
        );
        assert!(!folder.path("prog").exists());
        assert_eq!(json(folder.spegion("mem prog.spg --json --board microbit"))["fits"], false);
    }
    Folder::with("len(array(1950, 0) at newrgn [1952])").spegion("run prog.spg --board microbit").expect(0, "1950\n");
}

pub fn no_bound_is_a_warning_and_then_a_trap() {
    let folder = Folder::with(
        "let small = array(900, 0) at newrgn in freergn small;
         let n = read_int() in println(\"start\"); len(array(n, 0) at newrgn [n + 2])",
    );
    assert_has(
        &run_with(&folder, "run prog.spg --board microbit", "1900").expect(0, "start\n1900\n"),
        &["warning[unbounded]"],
    );
    for too_many in [2048, (1_u64 << 29) + 1, (1 << 32) + 1, (1 << 61) + 1] {
        let stderr = run_with(&folder, "run prog.spg --board microbit", &too_many.to_string()).expect(70, "start\n");
        assert!(stderr.ends_with("\ntrap: out-of-memory\n"), "{stderr}");
    }
    for place in ["--board microbit", ""] {
        assert_has(
            &folder.spegion(&format!("build prog.spg --require-bound {place}")).expect(1, ""),
            &["error[unbounded]"],
        );
    }
}

pub fn a_board_of_ones_own_with_hard_floats() {
    let docs = include_str!("../../docs/firmware.md");
    let folder = Folder::with("extern fun half(x: Float): Float\nfun main() = half(sqrt(float(read_int())))");
    folder.write("own.toml", docs.split("```toml\n").nth(1).unwrap().split("```").next().unwrap());
    folder.write("half.c", "double half(double x) { volatile float two = 2; return (float)x / two; }");
    run_with(&folder, "run prog.spg half.c --board own.toml", "25").expect(0, "2.500000\n");
}

pub fn firmware_replaces_the_hooks() {
    let folder = Folder::with("println(read_int()); 1 / (read_int() - 7)");
    folder.write(
        "hooks.c",
        "#include <stddef.h>
         void spegion_exit(int code);
         size_t spegion_read(unsigned char *bytes, size_t most) { bytes[0] = '7', bytes[1] = ' '; return most > 1 ? 2 : 0; }
         void spegion_trap(const char *at, const char *kind) { spegion_exit(at[0] == 'p' && kind[0] == 'd' ? 42 : 1); }",
    );
    assert_eq!(folder.spegion("run prog.spg hooks.c --board microbit").expect(42, "7\n"), "");
}

pub fn bare_targets_need_no_c_library() {
    let wide = format!("({})", ["n"; 40].join(", "));
    let folder = Folder::with(&format!(
        "{LIST} fun wide(n) = if n > 3 then (wide(n - 1); wide(n - 2)) else {wide}
         fun main() = println(sum(copy upto(read_int(), newrgn) into glob), 0.5, wide(read_int()))"
    ));
    let arm = ["thumbv6m-none-eabi", "thumbv7m-none-eabi", "thumbv7em-none-eabi", "thumbv7em-none-eabihf"];
    for (target, machine) in arm.map(|target| (target, 40)).into_iter().chain([("riscv32imac-unknown-none-elf", 243)]) {
        folder.spegion(&format!("build prog.spg --target {target}")).expect(0, "");
        assert_eq!(std::fs::read(folder.path("prog.o")).unwrap()[18], machine);
        let tool = if machine == 40 { "arm-none-eabi-nm" } else { "riscv64-unknown-elf-nm" };
        let symbols = folder.run(Command::new(tool).args(["-g", "prog.o"])).stdout;
        assert_has(&symbols, &["T spegion_main", "W main", "W spegion_write"]);
        assert!(symbols.lines().filter(|line| line.contains(" U ")).all(|line| line.contains(" __")), "{symbols}");
    }
    let compared = run_with(&folder, "diff prog.spg --board mps2-an385", "10 5");
    assert_has(&compared.stdout, &["prog.spg: agrees", "--board mps2-an385 -Os --sanitize"]);
}

pub fn a_hosted_target_runs_and_is_compared() {
    let folder = Folder::with("println(arg(0), 0.1 * 10.0 - 1.0); exit(4)");
    folder.spegion("build prog.spg --target aarch64-unknown-linux-gnu").expect(0, "");
    folder.run(Command::new("qemu-aarch64").args(["prog", "x"])).expect(4, "x0.000000\n");
    assert_has(&folder.spegion("diff prog.spg --target aarch64-unknown-linux-gnu -- y").stdout, &["1 of 1"]);
}

pub fn wrong_boards_and_targets_are_explained() {
    let folder = Folder::with("1");
    let fails = |command: &mut Command, parts: &[&str]| {
        assert_has(&folder.run(command).expect(1, ""), parts);
        assert!(!folder.path("out").exists());
    };
    let build = |flags: &str| folder.command(&format!("build prog.spg -o out {flags}"));
    fails(&mut build("--board nothing"), &["microbit, mps2-an385, riscv32-virt"]);
    fails(&mut build("--target nonsense"), &["thumbv7m-none-eabi"]);
    fails(&mut build("--target x86_64-unknown-freebsd"), &["x86_64-unknown-freebsd"]);
    fails(build("--target thumbv7m-none-eabi").env("CC", "cc"), &["does not make code for", "unset `CC`"]);
    fails(&mut folder.command("run prog.spg --target thumbv7m-none-eabi"), &["needs a `--board`"]);
    for (flags, package) in [
        ("--board microbit", "`gcc-arm-none-eabi`"),
        ("--board riscv32-virt", "`gcc-riscv64-unknown-elf`"),
        ("--target aarch64-unknown-linux-gnu", "`gcc-aarch64-linux-gnu`"),
    ] {
        fails(build(flags).env("PATH", ""), &[package]);
    }
    let good = "target = \"thumbv7m-none-eabi\"\nflash = { start = 0, bytes = 4096 }\nram = { start = 0x2000_0000, bytes = 4096 }\n";
    for (from, to, message) in [
        ("ram =", "rom =", "own.toml:3:1: unknown field `rom`"),
        ("bytes = 4096 }\nram", "bytes = -1 }\nram", "own.toml:2:30:"),
        ("0x2000_0000", "16", "own.toml:3:1: flash and RAM overlap"),
        ("0x2000_0000", "0x2000_0001", "multiples of 16"),
        ("thumbv7m-none-eabi", "x86_64-unknown-linux-gnu", "own.toml:1:1: a board's target"),
    ] {
        folder.write("own.toml", good.replace(from, to));
        fails(&mut build("--board own.toml"), &[message]);
    }
    folder.write("own.toml", good);
    fails(&mut folder.command("run prog.spg --board own.toml"), &["names no `emulator`"]);
}
