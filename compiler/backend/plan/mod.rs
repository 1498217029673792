//! Where each region lies, decided at compile time, and how deep each recursion goes. `docs/memory.md` has the method.

mod approach;
mod body;
mod calls;
mod census;
mod layout;
mod needs;
mod objects;
mod sites;
mod value;

use super::lir::{Inlining, Instr, Kind, Module, Op, Operand, ProcId};
use crate::base::{HashSet, Span};
use crate::ir::demand::Demands;
pub use layout::Layout;
pub use needs::{Cause, Need};
use sites::Sites;

const MOST_VARIANTS: usize = 128;

/// What a program needs for its regions, and how its recursions nest.
pub struct Plan {
    /// One for each way of reaching a `newrgn` or `split`.
    pub needs: Vec<Need>,
    pub glob_unit_bytes: u64,
    /// `None` is no bound, here and below.
    pub glob_bytes: Option<u64>,
    /// The entries of the table that a deep copy keeps, and its bytes.
    pub copy_table: Option<(u64, u64)>,
    /// Or else all that stands in its way.
    pub layout: Result<Layout, Vec<Cause>>,
    pub recursions: Vec<Recursion>,
    sites: Sites,
}

pub struct Recursion {
    pub procs: Vec<ProcId>,
    /// One of its calls.
    pub span: Span,
    /// The most calls that are under way at once.
    pub depth: Option<u32>,
}

/// `recursive_calls` are those of the module before its tail calls became jumps.
pub fn plan(module: &Module, recursive_calls: &HashSet<Span>, demands: Option<&Demands>, pointer_bytes: u64) -> Plan {
    let plan_with = |sites: Sites| plan_sites(module, sites, recursive_calls, demands, pointer_bytes);
    let (plain, mut sites) = (plan_with(Sites::number(module)), Sites::number(module));
    let Ok(plain_bytes) = plain.layout.as_ref().map(Layout::bytes) else { return plain };
    let mixed = plain
        .needs
        .iter()
        .enumerate()
        .filter(|(_, need)| need.count != Some(1) && (2..=MOST_VARIANTS).contains(&need.exact_sizes.len()));
    mixed.for_each(|(site, need)| sites.add_variants(site, need.exact_sizes.iter().copied()));
    let refined = (sites.list.len() > plain.needs.len()).then(|| plan_with(sites));
    let knows_as_much = |other: &Plan| {
        other.recursions.iter().zip(&plain.recursions).all(|(a, b)| a.depth.is_some() >= b.depth.is_some())
    };
    refined
        .filter(|it| knows_as_much(it) && it.layout.as_ref().is_ok_and(|layout| layout.bytes() < plain_bytes))
        .unwrap_or(plain)
}

fn plan_sites(
    module: &Module,
    sites: Sites,
    recursive_calls: &HashSet<Span>,
    demands: Option<&Demands>,
    pointer_bytes: u64,
) -> Plan {
    let readings = needs::Readings::new(&sites, recursive_calls, demands);
    let findings = calls::explore(module, &sites, &readings, pointer_bytes);
    let recursions = sites.cycles.groups.iter().enumerate().filter(|(_, group)| group.cyclic).map(|(number, group)| {
        let mut instrs = group.members.iter().flat_map(|&id| &module.procs[id].body);
        let call = instrs.find(|(instr, _)| sites.cycles.recurs(group.members[0], instr));
        let depth = findings.as_ref().and_then(|findings| findings.depths[number]);
        Recursion { procs: group.members.clone(), span: call.map(|(_, span)| *span).unwrap_or_default(), depth }
    });
    let recursions = recursions.collect();
    needs::settle(module, sites, &readings, findings, recursions, pointer_bytes)
}

impl Plan {
    /// Each as its site, its size and its own number.
    pub fn variants(&self) -> impl Iterator<Item = (usize, u64, u32)> {
        self.sites
            .list
            .iter()
            .enumerate()
            .flat_map(|(site, it)| it.variants.iter().map(move |&(units, own)| (site, units, own)))
    }

    /// Makes each region in its place, where it would have come from the heap.
    pub fn place_regions(&self, module: &mut Module) {
        let number = |value: i64| Operand::Int(value.into());
        for id in module.procs.indices() {
            let base = self.sites.fixed_base(id);
            let mut body = Vec::new();
            for (index, (instr, span)) in std::mem::take(&mut module.procs[id].body).into_iter().enumerate() {
                let offset = i64::from(base.unwrap_or(0) + self.sites.offset(id, index));
                let instrs = match instr {
                    Instr::NewRegion { into, size, parent, .. } => {
                        let site = module.new_var("site", Kind::TAG);
                        let find = match base {
                            Some(_) => Instr::Set(site, number(offset)),
                            None => Instr::Compute {
                                into: Some(site),
                                op: Op::Query("spg_in_context"),
                                args: vec![number(offset)],
                            },
                        };
                        let (parent, units) =
                            (parent.unwrap_or(Operand::Immediate(0)), size.unwrap_or(Operand::Int(u64::MAX.into())));
                        vec![
                            find,
                            Instr::Compute {
                                into,
                                op: Op::Command("spg_place"),
                                args: vec![Operand::Var(site), parent, units],
                            },
                        ]
                    }
                    Instr::Call { proc, .. } if offset > 0 && self.sites.shifts_context(id, proc) => {
                        let shift = |by: i64| Instr::command("spg_shift_context", &[number(by)]);
                        vec![shift(offset), instr, shift(-offset)]
                    }
                    Instr::Set(..)
                    | Instr::Compute { .. }
                    | Instr::Load(..)
                    | Instr::Store(..)
                    | Instr::Allocate { .. }
                    | Instr::AllocateOnStack(..)
                    | Instr::Address(..)
                    | Instr::LocalRegion { .. }
                    | Instr::Call { .. }
                    | Instr::Return(_)
                    | Instr::Label(_)
                    | Instr::Jump(_)
                    | Instr::JumpUnless(..)
                    | Instr::Switch(..) => vec![instr],
                };
                body.extend(instrs.into_iter().map(|instr| (instr, span)));
            }
            module.procs[id].body = body;
        }
    }

    /// Each call in a recursion gets one frame, so that frames can be counted. Where their number is not known, the
    /// stack is tested.
    pub fn guard_recursions(&self, module: &mut Module) {
        for recursion in &self.recursions {
            for &id in &recursion.procs {
                let proc = &mut module.procs[id];
                proc.inlining = Inlining::Never;
                if recursion.depth.is_none() {
                    proc.body.insert(0, (Instr::command("spg_check_stack", &[]), proc.body[0].1));
                }
            }
        }
    }
}
