//! `spegion mem`: the memory that a program needs, for any input.

use super::accept::accept;
use super::arguments::{BuildOptions, Emit};
use super::build::{Job, Usage, bounds};
use super::outcome::Outcome;
use super::output;
use super::report::Reporter;
use crate::analysis::Goal;
use crate::backend::Host;
use crate::backend::plan::{Layout, Need, Plan};
use crate::base::diagnostic::counted;
use crate::base::{Diagnostic, Sources, Span};
use crate::render::{as_json, plain_text};
use serde_json::{Value, json};
use std::path::Path;

struct Report<'a> {
    job: &'a Job<'a>,
    sources: &'a Sources,
    plan: &'a Plan,
    usage: Option<Usage>,
    misfit: Option<Diagnostic>,
}

pub fn mem(file: &Path, json: bool, options: &BuildOptions, reporter: Reporter) -> Outcome<u8> {
    let accepted = accept(file, Goal::Build, reporter)?;
    let job = Job::new(&accepted, options, reporter)?;
    let entry = job.entry(Emit::Exe)?;
    let embedded = job.embed(entry, Host::Board);
    // A library alone makes no image.
    let usage = if job.lacks_main() { None } else { job.image(&embedded)?.map(|(_, usage)| usage) };
    let misfit = job.misfit(entry, &embedded.plan, usage.as_ref());
    let report = Report { job: &job, sources: &accepted.sources, plan: &embedded.plan, usage, misfit };
    let text = if json { format!("{:#}\n", report.as_json()) } else { report.as_text() };
    output::to_stdout(text.as_bytes())?;
    let lacks_depth = options.require_depth && bounds::unknown_depths(report.plan).next().is_some();
    Ok(u8::from(lacks_depth || options.require_bound && report.plan.layout.is_err()))
}

fn or_else(number: Option<impl ToString>, word: &str) -> String {
    number.map_or_else(|| word.to_owned(), |number| number.to_string())
}

/// Columns from the second to the one before the last are numbers.
fn table<const COLUMNS: usize>(rows: &[[String; COLUMNS]]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let cell = |(column, text): (usize, &String)| match width(column) {
        width if column == 0 || column + 1 == COLUMNS => format!("{text:<width$}  "),
        width => format!("{text:>width$}  "),
    };
    rows.iter().map(|row| row.iter().enumerate().map(cell).collect::<String>().trim_end().to_owned() + "\n").collect()
}

impl Report<'_> {
    fn needs(&self) -> impl Iterator<Item = &Need> {
        self.plan.needs.iter().filter(|need| need.count != Some(0))
    }

    fn region_bytes(&self) -> Option<u64> {
        self.plan.layout.as_ref().ok().map(Layout::bytes)
    }

    fn static_bytes(&self) -> Option<u64> {
        Some(self.usage.as_ref()?.static_bytes.saturating_sub(self.region_bytes().unwrap_or(0)))
    }

    /// Or else why it is not known.
    fn stack_bytes(&self) -> Result<u64, String> {
        let stack = &self.usage.as_ref().ok_or("there is no image for a board")?.stack;
        match (self.plan.recursions.iter().find(|it| it.depth.is_none()), &stack.unknown_c) {
            (Some(recursion), _) => {
                Err(format!("the recursion at {} traps if it gets too deep", self.sources.position(recursion.span)))
            }
            (_, Some(what)) => Err(format!("nothing is known of {what}")),
            _ => Ok(stack.reserve),
        }
    }

    fn position(&self, span: Span) -> Value {
        let file = &self.sources.files[span.file];
        let (line, column) = file.line_and_column(span.start);
        json!({ "file": file.name, "line": line, "column": column })
    }

    fn as_json(&self) -> Value {
        let positions = |spans: &[Span]| -> Vec<Value> { spans.iter().map(|&span| self.position(span)).collect() };
        let region = |need: &Need| {
            json!({
                "name": Some(need.name).filter(|name| !name.is_empty()), "made_at": self.position(need.span),
                "called_from": positions(&need.calls), "freed_at": positions(&need.frees), "sized": need.is_sized,
                "split": need.is_split, "units": need.units, "bytes": need.bytes, "most_live": need.count,
            })
        };
        let recursions =
            self.plan.recursions.iter().map(|it| json!({ "at": self.position(it.span), "depth": it.depth }));
        let board = self.job.platform.board.as_ref();
        json!({
            "bounded": self.plan.layout.is_ok(),
            "region_bytes": self.region_bytes(),
            "stack_bytes": self.stack_bytes().ok(),
            "static_bytes": self.static_bytes(),
            "flash_bytes": self.usage.as_ref().map(|usage| usage.flash_bytes),
            "glob_bytes": self.plan.glob_bytes,
            "board": board.map(|it| json!({ "name": it.name, "ram_bytes": it.ram.bytes, "flash_bytes": it.flash.bytes })),
            "fits": board.map(|_| self.misfit.is_none()),
            "regions": self.needs().map(region).collect::<Vec<Value>>(),
            "recursions": recursions.collect::<Vec<Value>>(),
            "causes": bounds::causes(self.plan).iter().map(|cause| as_json(cause, self.sources)).collect::<Vec<Value>>(),
        })
    }

    fn row(&self, need: &Need) -> [String; 5] {
        let list =
            |spans: &[Span]| spans.iter().map(|&span| self.sources.position(span)).collect::<Vec<_>>().join(", ");
        let name = if need.name.is_empty() { String::new() } else { format!(" `{}`", need.name) };
        let made = format!("{}{name}{}", self.sources.position(need.span), if need.is_split { " (split)" } else { "" });
        let mut lifetime =
            if need.frees.is_empty() { "to the end".to_owned() } else { format!("until {}", list(&need.frees)) };
        if self.needs().filter(|other| other.span == need.span).nth(1).is_some() {
            lifetime = format!("through {}; {lifetime}", list(&need.calls));
        }
        [made, or_else(need.units, "any"), or_else(need.bytes, "any"), or_else(need.count, "any"), lifetime]
    }

    fn as_text(&self) -> String {
        let mut rows = vec![["region", "units", "bytes", "live", "lifetime"].map(str::to_owned)];
        rows.extend(self.needs().map(|need| self.row(need)));
        let lasting =
            [("glob", self.plan.glob_bytes), ("the table of `copy`", self.plan.copy_table.map(|(_, bytes)| bytes))];
        for (what, bytes) in lasting.into_iter().filter(|(_, bytes)| *bytes != Some(0)) {
            rows.push([
                what.to_owned(),
                String::new(),
                or_else(bytes, "any"),
                "1".to_owned(),
                "the whole run".to_owned(),
            ]);
        }
        let mut text = if rows.len() > 1 { table(&rows) + "\n" } else { String::new() };

        let bytes = |bytes: u64| counted(bytes, "byte");
        let mut totals = vec![["regions".to_owned(), or_else(self.region_bytes().map(bytes), "no bound")]];
        if let (Some(board), Some(usage)) = (&self.job.platform.board, &self.usage) {
            let ram = usage.static_bytes + usage.stack.reserve;
            let is_exact = self.plan.layout.is_ok() && self.stack_bytes().is_ok();
            totals.extend([
                ["stack".to_owned(), self.stack_bytes().map_or_else(|why| format!("unknown: {why}"), bytes)],
                ["other data".to_owned(), or_else(self.static_bytes().map(bytes), "")],
                [
                    "RAM".to_owned(),
                    format!("{}{ram} of {}", if is_exact { "" } else { "at least " }, bytes(board.ram.bytes.into())),
                ],
                ["flash".to_owned(), format!("{} of {}", usage.flash_bytes, bytes(board.flash.bytes.into()))],
            ]);
        } else if self.job.platform.board.is_some() && self.job.lacks_main() {
            totals.push(["stack".to_owned(), "unknown: name the C file that has `main`".to_owned()]);
        }
        text += &table(&totals);
        let mut diagnostics = bounds::causes(self.plan);
        if let Some(misfit) = &self.misfit {
            diagnostics.push(misfit.clone());
        }
        for diagnostic in diagnostics {
            text += &format!("\n{}\n", plain_text(diagnostic, self.sources));
        }
        text
    }
}
