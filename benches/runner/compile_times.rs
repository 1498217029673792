//! How the compiler's own time and memory grow with a program.

use crate::Outcome;
use crate::contenders::{Builder, Contender};
use crate::measure::{self, Sample, Series};
use crate::report::{median, median_ratio};
use std::fs;
use std::path::{Path, PathBuf};

/// About a hundred lines of types and functions, which call those of earlier chapters.
const CHAPTER: &str = include_str!("chapter.spg.in");

const LINES: [usize; 2] = [10_000, 100_000];
const QUICK_LINES: [usize; 2] = [100, 1_000];
const EXAMPLES: [&str; 2] = ["hello_regions.spg", "json.spg"];

/// It has at least so many lines, and `main` reaches every function.
pub fn generate(builder: &Builder, lines: usize) -> Outcome<PathBuf> {
    let count = lines.div_ceil(CHAPTER.lines().count());
    let chapter = |number: usize| {
        let blanks = [("{this}", number), ("{earlier}", number / 2), ("{previous}", number.saturating_sub(1))];
        blanks.iter().fold(CHAPTER.to_owned(), |text, (blank, number)| text.replace(blank, &number.to_string()))
    };
    let chapters: String = (0..count).map(chapter).collect();
    let path = builder.scratch_file(&format!("{lines}_lines.spg"))?;
    fs::write(&path, format!("import std.list\n\n{chapters}fun main() = println(run_{}(7))\n", count - 1))?;
    Ok(path)
}

fn seconds(sample: &Sample) -> f64 {
    sample.seconds
}

fn mebibytes(sample: &Sample) -> f64 {
    sample.peak_mebibytes
}

fn typical(series: &Series, of: fn(&Sample) -> f64) -> f64 {
    median(series.samples.iter().map(of))
}

fn print_checks(lines: [usize; 2], series: &[Series]) {
    println!("### `spegion check`, median of {}\n", series[0].samples.len());
    println!("| Lines | Time | Peak memory |\n| --- | ---: | ---: |");
    for (lines, series) in lines.iter().zip(series) {
        println!("| {lines} | {:.3} s | {:.1} MiB |", typical(series, seconds), typical(series, mebibytes));
    }
    let [time, memory] = [seconds, mebibytes].map(|of| median_ratio(&series[1], &series[0], of));
    println!("| **ratio** | {time:.1} | {memory:.1} |\n");
}

fn print_builds(builds: &[(String, Vec<Series>)]) {
    println!("### `spegion build`, median of {}\n", builds[0].1[0].samples.len());
    println!("| Program | `--emit c` | Whole | Our share |\n| --- | ---: | ---: | ---: |");
    for (name, series) in builds {
        let (own, whole) = (typical(&series[0], seconds), typical(&series[1], seconds));
        let share = 100.0 * median_ratio(&series[0], &series[1], seconds);
        println!("| {name} | {own:.3} s | {whole:.3} s | {share:.1}% |");
    }
    println!();
}

fn time_build(builder: &Builder, source: &Path, runs: usize) -> Outcome<(String, Vec<Series>)> {
    let name = source.file_name().unwrap_or_default().to_string_lossy().into_owned();
    eprintln!("Compiler: building {name}");
    let build = |emit: &'static str| -> Outcome<Contender> {
        let output = builder.scratch_file(&format!("built.{emit}"))?;
        let args = ["build".as_ref(), source, "--emit".as_ref(), emit.as_ref(), "-o".as_ref(), &output];
        Ok(Contender::spegion("build", args))
    };
    Ok((name, measure::in_turn(&[build("c")?, build("exe")?], "", runs)?))
}

/// A quick run only shows that every command succeeds.
pub fn run(builder: &Builder, runs: usize, is_quick: bool) -> Outcome<()> {
    let lines = if is_quick { QUICK_LINES } else { LINES };
    let programs = [generate(builder, lines[0])?, generate(builder, lines[1])?];
    eprintln!("Compiler: checking {} and {} lines", lines[0], lines[1]);
    let checkers = programs.each_ref().map(|program| Contender::spegion("check", ["check".as_ref(), program]));
    let checks = measure::in_turn(&checkers, "", runs)?;
    let examples = EXAMPLES.map(|name| Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name));
    let builds = examples.iter().chain(&programs[..1]).map(|source| time_build(builder, source, runs));
    let builds = builds.collect::<Outcome<Vec<_>>>()?;
    if !is_quick {
        print_checks(lines, &checks);
        print_builds(&builds);
    }
    Ok(())
}
