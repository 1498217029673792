//! Builds each workload in Spegion and in its peers, checks that they agree, and prints times and memory as ratios.

mod board;
mod compile_times;
mod contenders;
mod editor;
mod measure;
mod regions;
mod report;
mod workloads;

use clap::{Parser, ValueEnum};
use contenders::{Builder, Contender};
use report::Row;
use std::error::Error;
use std::num::NonZeroUsize;
use std::process::ExitCode;
use workloads::{WORKLOADS, Workload};

type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Parser)]
#[command(bin_name = "cargo bench --", about = "Compares Spegion with its peers")]
struct Options {
    /// Runs only the workloads whose name contains one of these
    filters: Vec<String>,
    /// How often each program runs
    #[arg(long, default_value = "5")]
    runs: NonZeroUsize,
    /// Runs only one part
    #[arg(long)]
    part: Option<Part>,
    /// Runs tiny sizes once, and only checks that the outputs agree
    #[arg(long, conflicts_with = "runs")]
    quick: bool,
    /// Cargo passes this to every benchmark.
    #[arg(long = "bench", hide = true)]
    _bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Spegion's binaries against C, OCaml and Rust
    Native,
    /// Spegion's interpreter against CPython
    Interpreted,
    /// The time and memory of `spegion check` and `spegion build`
    Check,
    /// The time that `spegion lsp` takes to answer
    Editor,
    /// Instructions and flash on an emulated board
    Board,
    /// The memory that small regions take
    Regions,
}

/// The parts that run workloads.
#[derive(Clone, Copy)]
enum Contest {
    Native,
    Interpreted,
}

impl Contest {
    fn title(self) -> &'static str {
        match self {
            Contest::Native => "Binaries",
            Contest::Interpreted => "Interpreters",
        }
    }

    /// `None` if the workload is not in this part.
    fn input(self, workload: &Workload) -> Option<&'static str> {
        match self {
            Contest::Native => Some(workload.native),
            Contest::Interpreted => workload.interpreted,
        }
    }

    fn contenders(self, builder: &Builder, workload: &Workload) -> Outcome<Vec<Contender>> {
        match self {
            Contest::Native => builder.native(workload.name),
            Contest::Interpreted => builder.interpreted(workload.name),
        }
    }
}

fn select_workloads(filters: &[String]) -> Outcome<Vec<&'static Workload>> {
    let matches = |workload: &Workload, filter: &String| workload.name.contains(filter.as_str());
    if let Some(unknown) = filters.iter().find(|filter| !WORKLOADS.iter().any(|each| matches(each, filter))) {
        let names = WORKLOADS.map(|workload| workload.name).join(", ");
        return Err(format!("no workload matches `{unknown}`; there are {names}").into());
    }
    let is_wanted = |workload: &&Workload| filters.is_empty() || filters.iter().any(|filter| matches(workload, filter));
    Ok(WORKLOADS.iter().filter(is_wanted).collect())
}

/// Gives the number of workloads that ran.
fn run_contest(contest: Contest, workloads: &[&Workload], builder: &Builder, options: &Options) -> Outcome<usize> {
    let mut rows = Vec::new();
    for workload in workloads {
        let Some(full_input) = contest.input(workload) else { continue };
        let (input, runs) = if options.quick { (workload.quick, 1) } else { (full_input, options.runs.get()) };
        eprintln!("{}: {} with input {input}", contest.title(), workload.name);
        let series = measure::in_turn(&contest.contenders(builder, workload)?, input, runs)
            .map_err(|error| format!("{}: {error}", workload.name))?;
        rows.push(Row { workload: workload.name, series });
    }
    if !options.quick && !rows.is_empty() {
        report::print(contest.title(), &rows);
    }
    Ok(rows.len())
}

fn run(options: &Options) -> Outcome<()> {
    let workloads = select_workloads(&options.filters)?;
    let builder = Builder::new();
    // That part runs nothing but `spegion`.
    if options.part != Some(Part::Editor) {
        builder.install_tools()?;
    }
    let runs = if options.quick { 1 } else { options.runs.get() };
    let mut compared = 0;
    for part in options.part.as_ref().map_or(Part::value_variants(), std::slice::from_ref) {
        compared += match part {
            Part::Native => run_contest(Contest::Native, &workloads, &builder, options)?,
            Part::Interpreted => run_contest(Contest::Interpreted, &workloads, &builder, options)?,
            Part::Check | Part::Editor | Part::Board | Part::Regions if !options.filters.is_empty() => 0,
            Part::Check => compile_times::run(&builder, runs, options.quick).map(|()| 1)?,
            Part::Editor => {
                let source = compile_times::generate(&builder, if options.quick { 1_000 } else { 20_000 })?;
                editor::run(&source, runs, options.quick).map(|()| 1)?
            }
            Part::Board => board::run().map(|()| 1)?,
            Part::Regions => regions::run().map(|()| 1)?,
        };
    }
    if compared == 0 {
        return Err("none of those workloads is in that part".into());
    }
    println!("All outputs agree.");
    Ok(())
}

fn main() -> ExitCode {
    match run(&Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
