//! The command line: flags, exit codes, files, and what goes wrong around a build.
#![cfg(unix)]

mod folder;

use folder::Folder;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::symlink;
use std::process::{Command, Stdio};

const HELLO: &str = "println(\"hello\")";
const DANGLING: &str = "let p = ref 1 at newrgn in\nfreergn p;\n!p";

impl Folder {
    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path("")).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

#[test]
fn usage_errors_exit_with_2() {
    let folder = Folder::with(HELLO);
    for args in ["", "build", "frobnicate prog.spg", "build prog.spg -O7", "check prog.spg --error-format xml"] {
        folder.spegion(args).expect(2, "");
    }
}

#[test]
fn build_names_its_output_after_the_source_and_leaves_nothing_else() {
    let folder = Folder::with(HELLO);
    folder.spegion("build prog.spg").expect(0, "");
    folder.spegion("build prog.spg --emit c").expect(0, "");
    assert_eq!(folder.names(), ["prog", "prog.c", "prog.spg"]);
    folder.run(&mut Command::new(folder.path("prog"))).expect(0, "hello\n");
}

#[test]
fn emitted_c_needs_nothing_else() {
    let folder = Folder::with("println(sqrt(2.0)); let xs = copy (Cons(1, Nil) at glob) into newrgn in 7");
    folder.spegion("build prog.spg --emit c -o out.c").expect(0, "");
    for extra in ["-O2", "-DSPG_NO_POSIX", "-DSPG_NO_BUILTINS"] {
        let strict = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror"];
        folder.run(Command::new("cc").args(strict).args([extra, "out.c", "-o", "out"])).expect(0, "");
        folder.run(&mut Command::new(folder.path("out"))).expect(0, "1.414214\n7\n");
    }
}

#[test]
fn only_what_is_used_is_emitted() {
    let folder = Folder::with("import std.list\nfun unused() = \"needle\"\nfun main() = list.length(Nil at glob)");
    let c = folder.spegion("build prog.spg --emit c -o -").stdout;
    assert!(c.contains("list_length_f"));
    assert!(
        !c.contains("list_sort") && !c.contains("needle") && !c.contains("spg_copy_") && !c.contains("spg_decimal")
    );
}

#[test]
fn run_and_interp_pass_on_arguments_input_and_the_exit_code() {
    let folder = Folder::with("println(arg(0), arg(1), read_int()); exit(9)");
    folder.write("input", "5");
    for verb in ["run", "interp"] {
        let input = fs::File::open(folder.path("input")).unwrap();
        folder.run(folder.command(&format!("{verb} prog.spg -- -x y")).stdin(input)).expect(9, "-xy5\n");
    }
}

#[test]
fn a_missing_file_gets_a_plain_message() {
    for verb in ["check", "build", "run", "interp"] {
        let ending = Folder::with(HELLO).spegion(&format!("{verb} gone.spg"));
        assert_eq!(ending.expect(1, ""), "error: cannot read `gone.spg`: no such file or directory\n");
    }
}

#[test]
fn a_failed_build_leaves_the_output_as_it_was() {
    let folder = Folder::with(HELLO);
    folder.write("out", "precious");
    folder.write("bad.spg", DANGLING);
    let failing = folder.script("failing", "echo 'out of cheese' >&2; exit 3");
    let idle = folder.script("idle", "");
    for (args, message) in [
        ("bad.spg".to_owned(), "error[use-after-free]"),
        ("prog.spg --cc no-such-cc".to_owned(), "cannot run the C compiler `no-such-cc`"),
        (format!("prog.spg --cc {failing}"), "out of cheese"),
        (format!("prog.spg --cc {idle}"), "made no executable"),
    ] {
        let stderr = folder.spegion(&format!("build {args} -o out")).expect(1, "");
        assert!(stderr.contains(message), "{stderr}");
        assert_eq!(fs::read_to_string(folder.path("out")).unwrap(), "precious");
    }
}

#[test]
fn an_unwritable_output_gets_a_plain_message() {
    let folder = Folder::with(HELLO);
    fs::create_dir(folder.path("folder")).unwrap();
    let message = |output: &str| folder.spegion(&format!("build prog.spg -o {output}")).expect(1, "");
    assert_eq!(message("gone/out"), "error: cannot write `gone/out`: no such file or directory\n");
    assert_eq!(message("folder"), "error: cannot write `folder`: is a directory\n");
}

#[test]
fn the_output_never_overwrites_a_source() {
    let folder = Folder::with("import other\nfun main() = other.one()");
    folder.write("other.spg", "pub fun one() = 1");
    folder.write("bare", HELLO);
    symlink("prog.spg", folder.path("soft")).unwrap();
    fs::hard_link(folder.path("other.spg"), folder.path("hard")).unwrap();
    for args in ["prog.spg -o ./prog.spg", "prog.spg -o soft", "prog.spg --emit c -o hard", "bare", "bare -o other.spg"]
    {
        assert!(folder.spegion(&format!("build {args}")).expect(1, "").contains("would overwrite the source"));
    }
    folder.spegion("interp prog.spg").expect(0, "1\n");
}

#[test]
fn flags_and_variables_reach_the_c_compiler() {
    let folder = Folder::with(HELLO);
    let logger = folder.script("logger", "exec cc \"$@\"");
    let flags = |command: &mut Command| -> Vec<String> {
        folder.run(command).expect(0, "");
        fs::read_to_string(folder.path("logger.log")).unwrap().split_whitespace().map(str::to_owned).collect()
    };
    let level = |flags: &[String]| flags.iter().rfind(|flag| flag.starts_with("-O")).cloned().unwrap();
    let plain = flags(folder.command("build prog.spg").env("CC", &logger).env("CFLAGS", "-DMINE"));
    assert!(level(&plain) == "-O2" && plain.contains(&"-DMINE".to_owned()));
    let mut chosen = folder.command(&format!("build prog.spg --cc {logger} -Os -g --sanitize"));
    let chosen = flags(chosen.env("CC", "no-such-cc").env("CFLAGS", "-O3"));
    assert_eq!(level(&chosen), "-Os");
    assert!(
        chosen.iter().any(|flag| flag.starts_with("-g")) && chosen.contains(&"-fsanitize=address,undefined".to_owned())
    );
}

#[test]
fn cflags_cannot_change_float_arithmetic() {
    let folder =
        Folder::with("let tiny = float(read_byte() + 2) * 4.9e-324 in println(tiny > 0.0, 0.0 / (tiny - tiny))");
    for flags in ["-Ofast", "-ffast-math", "-funsafe-math-optimizations"] {
        folder.run(folder.command("run prog.spg").env("CFLAGS", flags)).expect(0, "truenan\n");
    }
}

#[test]
fn json_has_one_object_for_each_diagnostic() {
    let folder = Folder::with("fun leaks() = newrgn; 1\nfun main() =\n  let é = 1 at newrgn in freergn é; é + 1");
    let stderr = folder.spegion("check prog.spg --error-format json").expect(1, "");
    let objects: Vec<serde_json::Value> = stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let brief = |object: &serde_json::Value| {
        ["severity", "code", "file", "line", "column"].map(|key| object[key].to_string()).join(" ")
    };
    let briefs: Vec<String> = objects.iter().map(brief).collect();
    assert_eq!(briefs, [r#""error" "use-after-free" "prog.spg" 3 37"#, r#""warning" "leak" "prog.spg" 1 15"#]);
    assert_eq!(objects[0]["labels"].as_array().unwrap().len(), 3);
}

#[test]
fn types_are_listed_with_places_and_effects() {
    let folder = Folder::with(
        "fun make(n) = ref n at newrgn [2]\nfun part(r) = split [3] r\nfun take(p) = let v = !p in freergn p; v\n\
         fun twice(f, r) = f(); f(); 1 [2] at r\nfun main() = ()",
    );
    folder.spegion("check --types prog.spg").expect(
        0,
        "make : a @ ρ1 -{fresh ρ2 2 × alloc 2 ρ2}-> Ref (a @ ρ1) @ ρ2\n\
         part : a @ ρ1 -{split ρ1 3 ρ2 × alloc 1 ρ2}-> Unit @ ρ2\n\
         take : Ref (a @ ρ1) @ ρ2 -{use ρ2 × free ρ2}-> a @ ρ1\n\
         twice : ((Unit -{ε1}-> a @ ρ1) @ ρ2, b @ ρ3) -{use ρ2 × alloc 2 ρ3 × 2·ε1}-> Int @ ρ3\n\
         main : Unit -{⊥}-> Unit\n",
    );
}

#[test]
fn types_show_the_inferred_bounds() {
    let folder = Folder::with(
        "fun build(n, r) = if n <= 0 then Nil at r else Cons(n, build(n - 1, r)) at r\n\
         fun each(n, f) = for _ in 0 .. n do f() done\n\
         fun log(r) = if fits [2] at r then ((1, 2) at r; ())\nfun main() = ()",
    );
    folder.spegion("check --types prog.spg").expect(
        0,
        "build : (Int, a @ ρ1) -{alloc [2 * n] ρ1}-> List Int @ ρ1\n\
         each : (Int @ ρ1, (Unit -{ε1}-> a @ ρ2) @ ρ3) -{use ρ1 × use ρ3 × [n]·ε1}-> Unit\n\
         log : a @ ρ1 -{fit 2 ρ1}-> Unit\n\
         main : Unit -{⊥}-> Unit\n",
    );
}

#[test]
fn a_trace_lists_the_region_events() {
    let folder = Folder::with("let r = newrgn [9] in\nlet c = split [4] r in\n(1, 2) at c;\nfreergn r");
    assert_eq!(
        folder.spegion("interp --trace prog.spg").expect(0, ""),
        "prog.spg:1:9: fresh ρ1 9\nprog.spg:1:9: alloc 1 ρ1\nprog.spg:2:9: split ρ1 4 ρ2\nprog.spg:2:9: alloc 1 ρ2\n\
         prog.spg:3:1: alloc 2 ρ2\nprog.spg:4:1: free ρ1\n"
    );
}

#[test]
fn only_an_unchecked_run_gets_as_far_as_a_fault() {
    let folder = Folder::with(DANGLING);
    folder.spegion("interp prog.spg").expect(1, "");
    assert!(
        folder.spegion("interp --unchecked prog.spg").expect(71, "").starts_with("prog.spg:3:1: fault: use-after-free")
    );
}

#[test]
fn a_closed_pipe_ends_a_program_quietly_and_a_full_disk_does_not() {
    let folder = Folder::with("while true do println(\"y\") done");
    for verb in ["run prog.spg", "interp prog.spg"] {
        let mut child = folder.command(verb).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
        if let Ok(full) = fs::File::options().write(true).open("/dev/full") {
            assert_eq!(folder.run(folder.command(verb).stdout(full)).expect(70, ""), "trap: output\n");
        }
    }
}

#[test]
fn a_question_is_shown_before_its_answer_is_read() {
    let folder = Folder::with("println(\"how many?\"); read_int() + 1");
    for verb in ["run prog.spg", "interp prog.spg"] {
        let mut child = folder.command(verb).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        assert_eq!(lines.next().unwrap(), "how many?");
        child.stdin.take().unwrap().write_all(b"4\n").unwrap();
        assert_eq!(lines.next().unwrap(), "5");
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn any_file_name_survives_in_traps_and_line_directives() {
    let folder = Folder::with(HELLO);
    let name = "-a \"b\" ??! \\ %s 区域.spg";
    folder.write(name, "1 / 0");
    for verb in ["run -g", "interp", "run --", "interp --"] {
        for name in [format!("./{name}"), name.to_owned()] {
            let stderr = folder.run(folder.command(verb).arg(&name)).expect(70, "");
            assert_eq!(stderr, format!("{name}:1:3: trap: division-by-zero\n"));
        }
    }
    folder.run(folder.command("build -O0").args([name, "-o", "-out"])).expect(0, "");
    folder.run(&mut Command::new(folder.path("-out"))).expect(70, "");
}

#[test]
fn nothing_but_the_path_need_be_set() {
    let folder = Folder::with("import std.list\nfun main() = list.length(Cons(1, Nil) at glob)");
    for verb in ["run", "interp"] {
        let mut command = folder.command(&format!("{verb} prog.spg"));
        folder.run(command.env_clear().env("PATH", std::env::var_os("PATH").unwrap())).expect(0, "1\n");
    }
}

#[test]
fn files_are_read_as_editors_save_them() {
    let folder = Folder::with(HELLO);
    let text = "// é\nprintln(\"é\n\");\n1\n";
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        format!("#!/usr/bin/env spegion\n\u{a0}\t{}", text.trim_end()).into_bytes(),
        [b"// \xE9\n", text.as_bytes()].concat(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        folder.write("prog.spg", bytes);
        folder.spegion("interp prog.spg").expect(0, "é\n\n1\n");
    }
    folder.write("prog.spg", b"println(\"\xE9\")");
    assert!(folder.spegion("check prog.spg").expect(1, "").contains("these bytes are not UTF-8\n --> prog.spg:1:10"));
}
