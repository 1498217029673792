//! A number for each way of reaching a `newrgn` or `split`, so that a function can make a small region for one caller
//! and a large one for another. Calls inside a recursion do not count.

use crate::backend::lir::{Instr, Module, ProcId};
use crate::backend::optimise::Cycles;
use crate::base::{HashMap, Span};

/// With more, all callers of a function share its sites.
const MOST_SITES: u32 = 1_000;

#[derive(Clone)]
pub struct Site {
    pub span: Span,
    pub name: &'static str,
    /// The outermost first.
    pub calls: Vec<Span>,
    pub is_sized: bool,
    pub is_split: bool,
    /// Sizes that count as sites of their own, each with its number.
    pub variants: Vec<(u64, u32)>,
}

/// A site's number is the *base* of the running procedure plus the offset of its instruction.
pub struct Sites {
    pub list: Vec<Site>,
    pub cycles: Cycles,
    pub knows_calls: bool,
    offsets: HashMap<(ProcId, usize), u32>,
    /// For each group: the sites in it and below it, and each base that it can have.
    counts: Vec<u32>,
    bases: Vec<Vec<u32>>,
}

fn instrs<'m>(module: &'m Module, members: &'m [ProcId]) -> impl Iterator<Item = ((ProcId, usize), &'m (Instr, Span))> {
    members.iter().flat_map(|&id| module.procs[id].body.iter().enumerate().map(move |(index, it)| ((id, index), it)))
}

impl Sites {
    pub fn number(module: &Module) -> Sites {
        let cycles = Cycles::of_calls(module);
        let (counts, bases) = (vec![0; cycles.groups.len()], vec![Vec::new(); cycles.groups.len()]);
        let mut sites =
            Sites { list: Vec::new(), cycles, knows_calls: true, offsets: HashMap::default(), counts, bases };
        let root = sites.cycles.group[module.entry];
        sites.count(module);
        if sites.counts[root] > MOST_SITES {
            sites.knows_calls = false;
            sites.count(module);
            (0..sites.counts.len()).for_each(|group| sites.enumerate(module, group, &mut Vec::new()));
        } else {
            sites.enumerate(module, root, &mut Vec::new());
        }
        sites
    }

    /// The group that a call leads to, if its sites are numbered for this call.
    fn numbered_callee(&self, instr: &Instr, group: usize) -> Option<usize> {
        let callee = self.cycles.group[instr.callee()?];
        (self.knows_calls && callee != group && self.counts[callee] > 0).then_some(callee)
    }

    fn count(&mut self, module: &Module) {
        self.offsets.clear();
        for group in 0..self.counts.len() {
            let mut count: u32 = 0;
            for (place, (instr, _)) in instrs(module, &self.cycles.groups[group].members) {
                let own = matches!(instr, Instr::NewRegion { .. }).then_some(1);
                if let Some(more) = own.or(self.numbered_callee(instr, group).map(|callee| self.counts[callee])) {
                    self.offsets.insert(place, count);
                    count = count.saturating_add(more);
                }
            }
            self.counts[group] = count;
        }
    }

    fn enumerate(&mut self, module: &Module, group: usize, calls: &mut Vec<Span>) {
        self.bases[group].push(self.list.len() as u32);
        for (_, (instr, span)) in instrs(module, &self.cycles.groups[group].members.clone()) {
            if let Instr::NewRegion { into, size, parent, .. } = instr {
                let name = into.map_or("", |var| module.vars[var].name);
                let (is_sized, is_split) = (size.is_some(), parent.is_some());
                self.list.push(Site {
                    span: *span,
                    name,
                    calls: calls.clone(),
                    is_sized,
                    is_split,
                    variants: Vec::new(),
                });
            } else if let Some(callee) = self.numbered_callee(instr, group) {
                calls.push(*span);
                self.enumerate(module, callee, calls);
                calls.pop();
            }
        }
    }

    /// So that a small region need not take a slot that is made for a large one.
    pub fn add_variants(&mut self, site: usize, sizes: impl IntoIterator<Item = u64>) {
        let plain = self.list[site].clone();
        for units in sizes.into_iter().take((2 * MOST_SITES as usize).saturating_sub(self.list.len())) {
            let variant = self.list.len() as u32;
            self.list[site].variants.push((units, variant));
            self.list.push(plain.clone());
        }
    }

    pub fn offset(&self, proc: ProcId, index: usize) -> u32 {
        self.offsets.get(&(proc, index)).copied().unwrap_or(0)
    }

    /// `None` if it depends on the caller.
    pub fn fixed_base(&self, proc: ProcId) -> Option<u32> {
        match self.bases[self.cycles.group[proc]][..] {
            [] => Some(0),
            [only] => Some(only),
            _ => None,
        }
    }

    pub fn shifts_context(&self, caller: ProcId, callee: ProcId) -> bool {
        self.fixed_base(callee).is_none() && self.cycles.group[caller] != self.cycles.group[callee]
    }
}
