//! What passes through to the program, how it can end, and which files are written.

use crate::figures::SPLITTING;
use crate::folder::Folder;
use crate::page::{Page, STRICT};
use std::fs::{self, File};
use std::io::Read;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

pub fn input_arguments_and_exit_code_pass() {
    let folder = Folder::with("let n = ref read_int() at newrgn in\nprintln(!n, arg(0), arg(1));\nexit(70)");
    folder.write("input", "42");
    let mut command = folder.profile("prog.spg -- a -o");
    assert_eq!(folder.run(command.stdin(File::open(folder.path("input")).unwrap())).expect(70, "42a-o\n"), "");
    let page = folder.page();
    assert_eq!(page.ending(), "The program called exit with 70 at prog.spg:3.");
    assert_eq!(["peak", "left"].map(|id| page.figure(id)), [Some(16); 2]);
}

pub fn the_page_can_go_to_standard_output() {
    let folder = Folder::with("println(\"hello\")");
    let ending = folder.run(&mut folder.profile("prog.spg -o -"));
    assert_eq!((ending.code, ending.stderr.as_str()), (Some(0), "hello\n"));
    assert!(ending.stdout.starts_with("<!DOCTYPE html>") && ending.stdout.ends_with("</html>\n"));
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

pub fn a_failure_leaves_all_files_alone() {
    let folder = Folder::with("println(\"ran\")");
    folder.write("refused.spg", "let p = ref 1 at newrgn in freergn p; !p");
    folder.write("library.spg", "export fun one(): Int = 1");
    folder.write("helper.c", "int helper;");
    folder.write("old.html", "old");
    for (args, complaint) in [
        ("refused.spg -o old.html", "error[use-after-free]"),
        ("refused.spg", "error[use-after-free]"),
        ("library.spg", "`main`"),
        ("prog.spg -o old.html --cc no-such-compiler", "no-such-compiler"),
        ("prog.spg -o ./prog.spg", "would overwrite the source file"),
        ("prog.spg helper.c -o helper.c", "would overwrite the source file"),
        ("prog.spg -o missing/page.html", "there is no folder `missing`"),
        ("prog.spg -o .", "it is a folder"),
    ] {
        let said = folder.run(&mut folder.profile(args)).expect(1, "");
        assert!(said.contains(complaint), "{args}: {said}");
    }
    assert_eq!(fs::read_to_string(folder.path("old.html")).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 5);
}

pub fn each_trap_gets_a_page() {
    let folder = Folder::with(
        "fun deep(n): Int = deep(n + 1) + 1
         fun main() =
           let items = array(3, 0) at newrgn in
           if arg(0) == \"index\" then items.[3]
           else if arg(0) == \"stack\" then deep(0)
           else len(array(1 << 60, 0) at items)",
    );
    for (arg, message) in [
        ("index", "prog.spg:4:38: trap: out-of-bounds: index 3, length 3"),
        ("stack", "trap: stack-overflow"),
        ("memory", "trap: out-of-memory"),
    ] {
        let mut command = folder.profile(&format!("prog.spg -- {arg}"));
        command.env("CFLAGS", format!("{STRICT} -DSPG_STACK_BYTES=4194304"));
        assert_eq!(folder.run(&mut command).expect(70, ""), format!("{message}\n"));
        let page = folder.page();
        assert_eq!(page.ending(), format!("The program stopped: {message}"));
        // The array that there was no memory for is not counted.
        assert_eq!(page.figure("peak"), Some(40));
    }
}

pub fn c_is_linked_and_may_end_the_program() {
    let folder = Folder::with("extern fun leave(code: Int)\nfun main() = let p = ref 5 at newrgn in leave(!p)");
    folder.write("leave.c", "#include <stdint.h>\n#include <stdlib.h>\nvoid leave(int64_t n) { _Exit((int)n); }\n");
    folder.run(&mut folder.profile("prog.spg leave.c -l m")).expect(5, "");
    assert!(folder.page().ending().starts_with("The program ended early with exit code 5"));
    assert_eq!(folder.page().figure("peak"), Some(16));
}

pub fn an_interrupted_run_gets_a_page() {
    let folder = Folder::with("let p = ref 5 at newrgn in print(\"?\"); read_byte()");
    // A test that runs in the background would pass on that interrupts are ignored.
    let mut command = Command::new("env");
    command.args(["--default-signal=INT", env!("CARGO_BIN_EXE_spegion"), "profile", "prog.spg"]);
    command.current_dir(folder.path("")).stdin(Stdio::piped()).stdout(Stdio::piped()).process_group(0);
    let mut child = command.spawn().unwrap();
    let _open_input = child.stdin.take();
    let mut question = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut question).unwrap();
    folder.run(Command::new("sh").args(["-c", &format!("kill -INT -{}", child.id())])).expect(0, "");
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(folder.page().ending(), "The program was interrupted.");
    assert_eq!(folder.page().figure("peak"), Some(16));
}

pub fn other_compilers_and_plain_c_give_the_same_page() {
    let folder = Folder::with(SPLITTING);
    let expected = Page::of(SPLITTING);
    for (compiler, flags) in [("clang", "-O2"), ("tcc", ""), ("cc", "-DSPG_NO_POSIX -DSPG_NO_BUILTINS")] {
        let mut command = folder.profile(&format!("prog.spg --cc {compiler}"));
        folder.run(command.env("CFLAGS", format!("{STRICT} {flags}"))).expect(0, "");
        assert!(folder.page().0 == expected.0, "{compiler} {flags}");
    }
}

pub fn other_builds_have_no_probes() {
    let c_source = Folder::with(SPLITTING).spegion("build prog.spg --emit c -o -").stdout;
    assert!(c_source.contains("spg_split(") && !c_source.to_lowercase().contains("profile"));
}
