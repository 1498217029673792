//! Builds and runs the runtime's own C tests.

#[path = "folder/watchdog.rs"]
mod watchdog;

use std::process::Command;
use watchdog::Watchdog;

const STRICT: [&str; 7] = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Wconversion", "-Werror"];
const REGIONS: [&str; 3] = ["tests/regions.c", "heap.c", "region.c"];
const SANITIZE: [&str; 2] = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

fn succeed(command: &mut Command) -> String {
    let watchdog = Watchdog::new();
    watchdog.restart(format!("{command:?}"));
    let output = command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/runtime-c")).output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?} failed:\n{said}");
    said
}

fn build_and_run(arguments: &[&[&str]]) {
    let folder = tempfile::tempdir().unwrap();
    let executable = folder.path().join("test");
    succeed(Command::new("cc").args(STRICT).arg("-O1").args(arguments.concat()).arg("-o").arg(&executable));
    succeed(&mut Command::new(executable));
}

#[test]
fn regions() {
    build_and_run(&[&REGIONS]);
}

#[test]
fn regions_without_builtins() {
    build_and_run(&[&REGIONS, &["-DSPG_NO_BUILTINS"]]);
}

#[test]
fn regions_checked_and_sanitized() {
    build_and_run(&[&REGIONS, &SANITIZE, &["-DSPG_CHECKED"]]);
}

#[test]
fn numbers() {
    build_and_run(&[&["tests/numbers.c", "-lm"]]);
}

#[test]
fn numbers_without_builtins() {
    build_and_run(&[&["tests/numbers.c", "-lm", "-DSPG_NO_BUILTINS"], &SANITIZE]);
}

#[test]
#[cfg(target_os = "linux")]
fn only_the_host_needs_the_c_library() {
    let folder = tempfile::tempdir().unwrap();
    let object = folder.path().join("core.o");
    let mut link = Command::new("cc");
    link.args(["-O2", "-ffreestanding", "-fno-stack-protector", "-fno-pic", "-nostdlib", "-r", "-o"]).arg(&object);
    succeed(link.args(["heap.c", "region.c", "console.c", "traps.c"]));
    let listing = succeed(Command::new("nm").arg("-u").arg(&object));
    // A C compiler may call `memset` of its own accord, even when it is freestanding.
    let needed: Vec<&str> = listing.split_whitespace().filter(|word| !["U", "memset"].contains(word)).collect();
    assert_eq!(needed, ["spg_host_exit", "spg_host_memory", "spg_host_read", "spg_host_write"]);
}
