//! What a small region costs beyond its content, when a million are live.

use crate::Outcome;
use crate::contenders::{Contender, SPEGION};
use crate::measure;
use std::process::Command;

const COUNT: f64 = 1e6;
/// Each with the units of its array, and what else the program does.
const KINDS: [(&str, &str, u32, &str); 5] = [
    ("with a size", "newrgn [4]", 3, "0"),
    ("with a size, in a program with `fits`", "newrgn [4]", 3, "if fits [1] at a then 1 else 0"),
    ("without a size", "newrgn", 3, "0"),
    ("without a size", "newrgn", 20, "0"),
    ("without a size, and tested with `fits`", "newrgn", 3, "if fits [1] at a then 1 else 0"),
];

pub fn run() -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    println!("### A million live regions\n\n| Region | Bytes of content | Bytes beyond that |\n| --- | ---: | ---: |");
    for (kind, region, units, more) in KINDS {
        let (source, binary) = (folder.path().join("regions.spg"), folder.path().join("regions"));
        let trip = format!("let a = array({}, i) at {region} in sum <- sum + a.[i % 2] + ({more})", units - 1);
        std::fs::write(&source, format!("let mut sum = 0 in for i in 0 .. read_int() do {trip} done; sum"))?;
        if !Command::new(SPEGION).arg("build").arg(&source).arg("-o").arg(&binary).output()?.status.success() {
            return Err(format!("the program with `{region}` does not build").into());
        }
        let peak = |count: f64| -> Outcome<f64> {
            let contender = Contender { name: "Spegion", command_line: vec![binary.clone().into()] };
            Ok(measure::in_turn(&[contender], &count.to_string(), 1)?[0].samples[0].peak_mebibytes * f64::from(1 << 20))
        };
        let content = f64::from(8 * units);
        println!("| {kind} | {content} | {:.0} |", (peak(COUNT)? - peak(1.0)?) / COUNT - content);
    }
    println!();
    Ok(())
}
