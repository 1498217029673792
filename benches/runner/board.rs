//! Instructions and flash on an emulated Cortex-M3, against the C with an arena.

use crate::Outcome;
use crate::contenders::SPEGION;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

const WORKLOADS: [(&str, &str); 2] = [("queens", "7 2"), ("messages", "5000")];
/// With these, QEMU writes a line for each instruction.
const TRACING: &str = r#""mps2-an385", "-singlestep", "-d", "exec,nochain"]"#;

/// Gives the instructions, the bytes of flash and the output.
fn measure(folder: &Path, files: &[&Path], level: &str) -> Outcome<(usize, u64, String)> {
    let spegion = |verb: &str| {
        let mut command = Command::new(SPEGION);
        command
            .current_dir(folder)
            .env("CFLAGS", "-DARENA -DBOARD")
            .args([verb, "--board", "tracing.toml", level])
            .args(files);
        command
    };
    let report: serde_json::Value = serde_json::from_slice(&spegion("mem").arg("--json").output()?.stdout)?;
    let mut run = spegion("run");
    run.stdin(File::open(folder.join("input"))?).stdout(File::create(folder.join("output"))?);
    let mut child = run.stderr(Stdio::piped()).spawn()?;
    let lines = BufReader::new(child.stderr.take().ok_or("no pipe")?).lines().map_while(Result::ok);
    let instructions = lines.filter(|line| line.starts_with("Trace")).count();
    if !child.wait()?.success() {
        return Err(format!("{run:?} failed").into());
    }
    Ok((instructions, report["flash_bytes"].as_u64().ok_or("no image")?, fs::read_to_string(folder.join("output"))?))
}

pub fn run() -> Outcome<()> {
    let (root, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir()?);
    let board = fs::read_to_string(root.join("runtime-c/embedded/boards/mps2-an385.toml"))?;
    fs::write(folder.path().join("tracing.toml"), board.replace(r#""mps2-an385"]"#, TRACING))?;
    // Nothing calls it, so the C is all that is linked.
    fs::write(folder.path().join("empty.spg"), "export fun nothing() = ()")?;
    println!("### On mps2-an385: Spegion, and C with an arena\n");
    println!(
        "| Workload | Level | Instructions | C | Ratio | Bytes of flash | C | Ratio |\n| --- | --- |{}",
        " ---: |".repeat(6)
    );
    for (workload, input) in WORKLOADS {
        fs::write(folder.path().join("input"), format!("{input}\n"))?;
        let [spg, c] = ["main.spg", "main.c"].map(|file| root.join("benches").join(workload).join(file));
        for level in ["-O2", "-Os"] {
            let (own, peer) = (
                measure(folder.path(), &[&spg], level)?,
                measure(folder.path(), &[Path::new("empty.spg"), &c], level)?,
            );
            if own.2 != peer.2 {
                return Err(format!("{workload}: the outputs differ\n{}{}", own.2, peer.2).into());
            }
            let (speed, size) = (own.0 as f64 / peer.0 as f64, own.1 as f64 / peer.1 as f64);
            println!(
                "| {workload} | `{level}` | {} | {} | {speed:.2} | {} | {} | {size:.2} |",
                own.0, peer.0, own.1, peer.1
            );
        }
    }
    println!();
    Ok(())
}
