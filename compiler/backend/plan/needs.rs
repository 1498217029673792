//! How many bytes each site needs, from the checker's gauges and from what the exploration has seen.

use super::calls::{Findings, Seen};
use super::census::COUNTLESS;
use super::layout::{self, Claim};
use super::sites::Sites;
use super::{Plan, Recursion};
use crate::backend::lir::{Instr, Module, Op};
use crate::backend::optimise::instrs;
use crate::base::{HashMap, HashSet, Span};
use crate::ir::demand::{Demands, Excess, Gauge, Quantity, Reading};
use std::collections::BTreeSet;

pub struct Need {
    pub span: Span,
    /// The variable that it is bound to, or empty.
    pub name: &'static str,
    pub calls: Vec<Span>,
    pub is_sized: bool,
    pub is_split: bool,
    pub unit_bytes: u64,
    /// For one region. `None` is no bound, here and below.
    pub units: Option<u64>,
    pub bytes: Option<u64>,
    /// The most that are live at once. It is 0 if no run makes one.
    pub count: Option<u32>,
    pub frees: Vec<Span>,
    pub(super) exact_sizes: BTreeSet<u64>,
}

/// Why there is no bound.
pub enum Cause {
    /// A size that depends on the input.
    Size(Span),
    /// Too much may go into the region from here, or into `glob`.
    Content(Option<Span>, Excess),
    /// Ever more regions from the first place, because of the loop or the call at the second.
    Count(Span, Option<Span>),
    Copy(Span),
    TooComplex(Span),
}

/// The gauges, by site.
pub struct Readings {
    pub sizes: Vec<Reading>,
    contents: Vec<Reading>,
    glob: Reading,
    /// The objects in the largest copy, or a copy without a bound.
    copies: Result<u64, Span>,
}

impl Readings {
    pub fn new(sites: &Sites, recursive_calls: &HashSet<Span>, demands: Option<&Demands>) -> Readings {
        let Some(demands) = demands else {
            let unknown = vec![Err(Excess::default()); sites.list.len()];
            return Readings {
                sizes: unknown.clone(),
                contents: unknown,
                glob: Err(Excess::default()),
                copies: Err(Span::default()),
            };
        };
        let mut by_site: HashMap<(Span, Quantity), Vec<&(Gauge, Reading)>> = HashMap::default();
        demands.gauges.iter().for_each(|it| by_site.entry((it.0.site, it.0.quantity)).or_default().push(it));
        let read = |quantity: Quantity| {
            let each = sites.list.iter().map(|site| {
                let may_be_under_way =
                    |call: &Span| !sites.knows_calls || recursive_calls.contains(call) || site.calls.contains(call);
                let gauges = by_site.get(&(site.span, quantity)).into_iter().flatten();
                let mut gauges = gauges.filter(|(gauge, _)| gauge.calls.iter().all(may_be_under_way));
                gauges.try_fold(0, |most: u64, (_, reading)| reading.map(|units| most.max(units)))
            });
            each.collect()
        };
        let mut copies = demands.gauges.iter().filter(|(gauge, _)| gauge.quantity == Quantity::Objects);
        let copies =
            copies.try_fold(1, |most: u64, (gauge, objects)| objects.map(|it| most.max(it)).map_err(|_| gauge.site));
        Readings { sizes: read(Quantity::Size), contents: read(Quantity::Content), glob: demands.glob, copies }
    }
}

/// The handle's unit holds the descriptor.
fn region_bytes(units: u64, scale: u64) -> u64 {
    units.saturating_sub(1).saturating_mul(8 * scale.max(1)).saturating_add(8)
}

/// What a sized region needs for itself if its splits lie elsewhere.
fn own_units(seen: &Seen, content: Reading) -> u64 {
    let left = |given: Option<u64>| given.map_or(1, |given| seen.units.saturating_sub(given));
    left(seen.given_at_end).max(left(seen.given_at_use).min(content.unwrap_or(u64::MAX)))
}

pub fn settle(
    module: &Module,
    sites: Sites,
    readings: &Readings,
    findings: Option<Findings>,
    recursions: Vec<Recursion>,
    pointer_bytes: u64,
) -> Plan {
    let Some(findings) = findings else {
        let causes = vec![Cause::TooComplex(module.procs[module.entry].body[0].1)];
        return Plan {
            needs: Vec::new(),
            glob_unit_bytes: 8,
            glob_bytes: None,
            copy_table: None,
            layout: Err(causes),
            recursions,
            sites,
        };
    };
    let parents: HashSet<u32> = findings.sites.iter().flat_map(|seen| seen.parents.iter().flatten().copied()).collect();
    let (mut needs, mut claims, mut causes) = (Vec::new(), Vec::new(), Vec::new());
    for ((number, site), seen) in (0..).zip(&sites.list).zip(&findings.sites) {
        let content = readings.contents[number as usize];
        let units = match site.is_sized {
            _ if seen.births.is_empty() => Ok(0),
            true if seen.units == u64::MAX => Err(Cause::Size(site.span)),
            true => Ok(seen.units),
            false => content.map_err(|excess| Cause::Content(Some(site.span), excess)),
        };
        let units = units.map_err(|cause| causes.push(cause)).ok();
        let own = if site.is_sized && parents.contains(&number) { Some(own_units(seen, content)) } else { units };
        let count =
            Some(seen.births.iter().map(|counts| counts.of(number)).max().unwrap_or(0)).filter(|&it| it != COUNTLESS);
        let is_sized = |parent: &Option<u32>| parent.is_some_and(|parent| sites.list[parent as usize].is_sized);
        claims.push(Claim {
            births: &seen.births,
            own_bytes: region_bytes(own.unwrap_or(0), seen.scale),
            units: units.unwrap_or(0),
            scale: seen.scale.max(1),
            hosts: if seen.parents.iter().all(is_sized) {
                seen.parents.iter().flatten().copied().collect()
            } else {
                Vec::new()
            },
        });
        let (span, name, calls, frees) =
            (site.span, site.name, site.calls.clone(), seen.frees.iter().copied().collect());
        let bytes = units.map(|units| region_bytes(units, seen.scale));
        needs.push(Need {
            span,
            name,
            calls,
            is_sized: site.is_sized,
            is_split: site.is_split,
            unit_bytes: 8 * seen.scale.max(1),
            units,
            bytes,
            count,
            frees,
            exact_sizes: seen.exact_sizes.clone(),
        });
    }

    let glob_unit_bytes = 8 * findings.glob_scale.max(1);
    let glob_bytes = readings.glob.map(|units| units.saturating_mul(glob_unit_bytes));
    let glob_bytes = glob_bytes.map_err(|excess| causes.push(Cause::Content(None, excess))).ok();
    let copies_deeply =
        instrs(module).any(|instr| matches!(instr, Instr::Compute { op: Op::Command("spg_copy_add"), .. }));
    let entries =
        if copies_deeply { readings.copies.map(|objects| objects.min(1 << 40).next_power_of_two()) } else { Ok(0) };
    let entries = entries.map_err(|copy| causes.push(Cause::Copy(copy))).ok();
    let copy_table = entries.map(|entries| (entries, (entries * 5 * pointer_bytes).next_multiple_of(8)));

    let fixed = glob_bytes.unwrap_or(0).saturating_add(copy_table.map_or(0, |(_, bytes)| bytes));
    let layout = layout::lay_out(&claims, fixed).map_err(|countless| {
        let cause = |site: usize| Cause::Count(sites.list[site].span, findings.sites[site].multiplied_by);
        causes.extend(countless.into_iter().map(cause));
    });
    let layout = layout.ok().filter(|_| causes.is_empty()).ok_or(causes);
    Plan { needs, glob_unit_bytes, glob_bytes, copy_table, layout, recursions, sites }
}
