//! Holds the bound on memory to what a run on a board uses, and to the interpreter's trace.

use serde_json::Value;
use std::collections::HashMap;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::{Command, Output};

pub struct Board {
    pub name: &'static str,
    pub target: &'static str,
    pub level: &'static str,
    pub tools: [&'static str; 2],
}

const ARM: [&str; 2] = ["arm-none-eabi-gcc", "qemu-system-arm"];
pub const BOARDS: [Board; 3] = [
    Board { name: "microbit", target: "thumbv6m-none-eabi", level: "-Os", tools: ARM },
    Board { name: "mps2-an385", target: "thumbv7m-none-eabi", level: "-O2", tools: ARM },
    Board {
        name: "riscv32-virt",
        target: "riscv32imac-unknown-none-elf",
        level: "-O1",
        tools: ["riscv64-unknown-elf-gcc", "qemu-system-riscv32"],
    },
];
pub const AARCH64: [&str; 2] = ["aarch64-linux-gnu-gcc", "qemu-aarch64"];

/// In CI nothing is skipped, so a missing tool fails there.
pub fn lacks(tools: &[&str]) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_missing = |tool: &&str| !std::env::split_paths(&path).any(|folder| folder.join(tool).exists());
    std::env::var_os("CI").is_none() && tools.iter().any(is_missing)
}

pub struct Run<'a> {
    pub path: &'a Path,
    pub stdin: &'a str,
    pub args: Vec<&'a str>,
}

/// In bytes.
#[derive(Default)]
struct Peaks {
    charged: u64,
    /// A region with a size counts with what it has not split off.
    reserved: u64,
}

impl Run<'_> {
    pub fn spegion(&self, words: &[&str], cflags: &str) -> Output {
        let mut input = tempfile::tempfile().unwrap();
        input.write_all(self.stdin.as_bytes()).and_then(|()| input.rewind()).unwrap();
        let mut command = Command::new("timeout");
        command.args(["120", env!("CARGO_BIN_EXE_spegion")]).args(words).arg(self.path.file_name().unwrap());
        if words[0] != "mem" {
            command.arg("--").args(&self.args);
        }
        command.current_dir(self.path.parent().unwrap()).env("CFLAGS", cflags).stdin(input).output().unwrap()
    }

    pub fn report(&self, board: &Board) -> Value {
        serde_json::from_slice(&self.spegion(&["mem", "--json", "--target", board.target], "").stdout).unwrap()
    }

    fn traced_peaks(&self) -> Peaks {
        let trace = String::from_utf8_lossy(&self.spegion(&["interp", "--trace"], "").stderr).into_owned();
        // For each live region: its size, if it has one, and its charges.
        let mut live: HashMap<&str, (Option<u64>, u64)> = [("glob", (None, 0))].into();
        let mut peaks = Peaks::default();
        for event in trace.lines().filter_map(|line| line.split_once(": ")) {
            match event.1.split(' ').collect::<Vec<_>>()[..] {
                ["fresh", region, size] => drop(live.insert(region, (size.parse().ok(), 0))),
                ["split", parent, size, region] => {
                    if let (Some(units), _) = live.get_mut(parent).unwrap() {
                        *units -= size.parse::<u64>().unwrap();
                    }
                    live.insert(region, (size.parse().ok(), 0));
                }
                ["alloc", units, region] => live.get_mut(region).unwrap().1 += units.parse::<u64>().unwrap(),
                ["free", region] => drop(live.remove(region)),
                _ => {}
            }
            peaks.charged = peaks.charged.max(live.values().map(|(_, charged)| 8 * charged).sum());
            peaks.reserved =
                peaks.reserved.max(live.values().map(|(size, charged)| 8 * size.unwrap_or(*charged)).sum());
        }
        peaks
    }

    /// With `is_worst_case`, no input needs more than this one.
    pub fn compare_with_trace(&self, bound: u64, is_worst_case: bool) -> Result<(), String> {
        let Peaks { charged, reserved } = self.traced_peaks();
        match bound {
            _ if bound < charged => Err(format!("the bound is {bound} bytes, but {charged} are charged")),
            _ if is_worst_case && bound > reserved + reserved / 10 + 256 => {
                Err(format!("the bound is {bound} bytes, but the peak only {reserved}"))
            }
            _ => Ok(()),
        }
    }

    /// Gives the ending, without warnings and peaks. Regions that overlap make it a fault.
    pub fn on_board(&self, board: &Board, report: &Value) -> Result<Output, String> {
        let cflags = "-DSPG_REPORT_PEAKS -Wall -Wextra -pedantic -Werror";
        let mut output = self.spegion(&["run", "--error-format=json", "--board", board.name, board.level], cflags);
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        let Some((said, peaks)) = stderr.split_once("peak of regions: ") else {
            return Err(format!("the peaks are missing:\n{stderr}"));
        };
        let numbers: Vec<u64> = peaks.split_whitespace().filter_map(|word| word.parse().ok()).collect();
        let [regions, stack, reserve] = numbers[..] else { return Err(format!("the peaks are incomplete:\n{stderr}")) };
        if report["region_bytes"].as_u64().is_some_and(|bound| regions > bound) {
            return Err(format!("{regions} bytes of regions are more than the bound"));
        }
        if stack > reserve && report["recursions"].as_array().unwrap().iter().all(|it| !it["depth"].is_null()) {
            return Err(format!("{stack} bytes of stack are more than the bound of {reserve}"));
        }
        output.stderr = said.split_inclusive('\n').filter(|line| !line.starts_with('{')).collect::<String>().into();
        Ok(output)
    }
}
