//! Each benchmark builds, and on a tiny input prints what its twin in C does.

#[expect(dead_code, reason = "the programs are not in the folder")]
mod folder;
#[expect(dead_code, reason = "only the tiny inputs are needed")]
#[path = "../benches/runner/workloads.rs"]
mod workloads;

use folder::Folder;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use workloads::WORKLOADS;

#[test]
fn each_benchmark_agrees_with_its_twin() {
    let benches = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches");
    let programs = fs::read_dir(&benches).unwrap().filter(|it| it.as_ref().unwrap().path().join("main.spg").exists());
    assert_eq!(programs.count(), WORKLOADS.len());
    for workload in WORKLOADS {
        let sources = benches.join(workload.name);
        let folder = Folder::with("");
        folder.write("input", workload.quick);
        let input = || File::open(folder.path("input")).unwrap();
        let flags = ["-DARENA", "-ffp-contract=off", "-lm", "-o", "twin"];
        folder.run(Command::new("cc").arg(sources.join("main.c")).args(flags)).expect(0, "");
        let twin = folder.run(Command::new(folder.path("twin")).stdin(input()));
        assert!(twin.code == Some(0) && !twin.stdout.is_empty(), "{}: {}", workload.name, twin.stderr);
        let mut run = folder.command("run");
        assert_eq!(folder.run(run.arg(sources.join("main.spg")).stdin(input())).expect(0, &twin.stdout), "");
    }
}
