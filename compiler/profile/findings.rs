//! A run's record, joined with the source and with the bound on memory.

use super::record::{Allocations, Record};
use crate::backend::plan::{Layout, Need, Plan};
use crate::backend::probes::{Probes, RegionSite};
use crate::base::{Diagnostic, HashMap, Sources, Span};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A `newrgn`, a `split` or `glob`.
pub struct Site {
    /// `None` for `glob`.
    pub span: Option<Span>,
    pub name: &'static str,
    pub is_split: bool,
    pub unit_bytes: u64,
    /// The most that one of its regions can need.
    pub bound: Option<u64>,
}

/// How the system saw the program end.
#[derive(Clone, Copy)]
pub enum Exit {
    Code(u8),
    Signal(u8),
}

pub struct Run {
    pub record: Record,
    pub exit: Exit,
}

pub enum Ending {
    Returned,
    Exited(Span, u8),
    /// With its message.
    Trapped(String),
    Signalled(u8),
    /// By C, or because nothing read its output.
    Stopped(u8),
}

/// One of the user's lines, with all that is allocated by it and for it.
pub struct Line {
    pub span: Span,
    pub total: Allocations,
    /// The parts that lines of the library have in that, the largest first.
    pub in_library: Vec<(Span, Allocations)>,
}

pub struct Findings<'a> {
    pub sources: &'a Sources,
    pub record: Record,
    /// In the order of the record's.
    pub sites: Vec<Site>,
    /// The sites that the run has used, those with the most bytes at once first.
    pub ranking: Vec<usize>,
    /// Those that have allocated, the most bytes first.
    pub lines: Vec<Line>,
    /// Or else why there is none.
    pub bound: Result<u64, Vec<Diagnostic>>,
    /// The part of the bound that is for the table of a deep copy.
    pub copy_table_bytes: u64,
    pub ending: Ending,
}

/// The plan tells apart the calls that lead to a site, and a profile does not. It takes the smallest unit of any, so
/// that it never counts more than the bound does.
pub fn sites(probes: &Probes, plan: &Plan) -> Vec<Site> {
    let mut needs: HashMap<Span, Vec<&Need>> = HashMap::default();
    for need in plan.needs.iter().filter(|need| need.count != Some(0)) {
        needs.entry(need.span).or_default().push(need);
    }
    let site = |&RegionSite { span, name, is_split }: &RegionSite| {
        let needs = needs.get(&span).map_or(&[][..], Vec::as_slice);
        let bound = needs.iter().try_fold(0, |most: u64, need| Some(most.max(need.bytes?)));
        let unit_bytes = needs.iter().map(|need| need.unit_bytes).min().unwrap_or(8);
        Site { span: Some(span), name, is_split, unit_bytes, bound: bound.filter(|_| !needs.is_empty()) }
    };
    let glob =
        Site { span: None, name: "glob", is_split: false, unit_bytes: plan.glob_unit_bytes, bound: plan.glob_bytes };
    [glob].into_iter().chain(probes.sites.iter().map(site)).collect()
}

fn lines(sources: &Sources, probes: &Probes, record: &Record) -> Vec<Line> {
    let mut lines = BTreeMap::new();
    for (tally, &allocations) in probes.tallies.iter().zip(&record.tallies).filter(|(_, it)| it.count > 0) {
        let span = tally.line;
        let blank = || Line { span, total: Allocations::default(), in_library: Vec::new() };
        let line = lines.entry((span.file, sources.files[span.file].line(span.start))).or_insert_with(blank);
        line.total = line.total.plus(allocations);
        if let Some(span) = tally.library_line {
            line.in_library.push((span, allocations));
        }
    }
    let mut lines: Vec<Line> = lines.into_values().collect();
    for line in &mut lines {
        line.in_library.sort_by_key(|(_, part)| Reverse(part.bytes));
    }
    lines.sort_by_key(|line| Reverse(line.total.bytes));
    lines
}

fn ending(probes: &Probes, record: &Record, exit: Exit) -> Ending {
    let code = match exit {
        Exit::Code(code) => code,
        Exit::Signal(signal) => return Ending::Signalled(signal),
    };
    match record.ending.checked_sub(2).and_then(|number| probes.exits.get(number as usize)) {
        _ if !record.message.is_empty() => Ending::Trapped(record.message.clone()),
        Some(&span) => Ending::Exited(span, code),
        None if record.ending == 1 => Ending::Returned,
        None => Ending::Stopped(code),
    }
}

impl<'a> Findings<'a> {
    /// `causes` say why the plan has no bound, if it has none.
    pub fn new(
        sources: &'a Sources,
        plan: &Plan,
        probes: &Probes,
        sites: Vec<Site>,
        causes: Vec<Diagnostic>,
        Run { record, exit }: Run,
    ) -> Findings<'a> {
        let mut ranking: Vec<usize> = (0..sites.len()).filter(|&site| record.sites[site].most_used > 0).collect();
        ranking.sort_by_key(|&site| (Reverse(record.sites[site].most_used), sites[site].span));
        Findings {
            sources,
            sites,
            ranking,
            lines: lines(sources, probes, &record),
            bound: plan.layout.as_ref().map(Layout::bytes).map_err(|_| causes),
            copy_table_bytes: plan.copy_table.map_or(0, |(_, bytes)| bytes),
            ending: ending(probes, &record, exit),
            record,
        }
    }

    pub fn regions_made(&self) -> u64 {
        sum(self.record.sites.iter().map(|site| site.made))
    }
}

pub fn sum(numbers: impl IntoIterator<Item = u64>) -> u64 {
    numbers.into_iter().fold(0, u64::saturating_add)
}
