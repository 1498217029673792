//! For `spegion profile`: makes a program tell `runtime-c/profile.c` what it does with its regions.
//!
//! What the library or a copy allocates counts for the user's line that called it. So their procedures get a hidden
//! parameter, the first tally of that line, which the later passes remove wherever nothing is allocated.

mod charges;

use super::lir::{Instr, Kind, Module, Op, Operand, Origin, Position, Proc, ProcId};
use crate::base::{FileId, HashMap, IndexVec, Sources, Span};
use charges::charge;

/// What the numbers in a profile's record stand for.
#[derive(Default)]
pub struct Probes {
    /// From site 1 on. Site 0 is `glob`.
    pub sites: Vec<RegionSite>,
    pub tallies: Vec<Tally>,
    /// From ending 2 on. Ending 1 is the return from `main`.
    pub exits: Vec<Span>,
}

/// A `newrgn` or a `split`.
pub struct RegionSite {
    pub span: Span,
    /// The variable that it is bound to, or empty.
    pub name: &'static str,
    pub is_split: bool,
}

/// Counts the allocations of one of the user's lines, or those that a line of the library makes for it.
pub struct Tally {
    pub line: Span,
    pub library_line: Option<Span>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    User,
    /// Or a procedure that only leads to others.
    Library,
    Copy,
}

type Line = (FileId, usize);

struct Inserter<'a> {
    module: &'a mut Module,
    sources: &'a Sources,
    roles: IndexVec<ProcId, Role>,
    probes: Probes,
    site_numbers: HashMap<Span, usize>,
    /// Those that allocate. A line that calls the library has a tally for each, after its own.
    library_lines: Vec<Span>,
    /// By the line, and whether it calls the library.
    first_tallies: HashMap<(Line, bool), usize>,
    /// The rest describes the procedure that is being rewritten.
    role: Role,
    caller: Operand,
    body: Vec<(Instr, Span)>,
}

fn number(value: usize) -> Operand {
    Operand::Int(value as i128)
}

/// It comes right after lowering, while each charge is still there.
pub fn insert(module: &mut Module, sources: &Sources) -> Probes {
    module.procs.indices().for_each(|id| charges::replace_omega(module, id));
    let role = |proc: &Proc| match proc.origin {
        Origin::Source(file) if !sources.files[file].is_library => Role::User,
        Origin::Source(_) | Origin::Generated => Role::Library,
        Origin::Copy => Role::Copy,
    };
    let mut inserter = Inserter {
        roles: module.procs.iter().map(role).collect(),
        module,
        sources,
        probes: Probes::default(),
        site_numbers: HashMap::default(),
        library_lines: Vec::new(),
        first_tallies: HashMap::default(),
        role: Role::User,
        caller: Operand::Absent,
        body: Vec::new(),
    };
    inserter.list_library_lines();
    inserter.module.procs.indices().for_each(|id| inserter.rewrite(id));
    inserter.surround_entry();
    inserter.probes
}

impl Inserter<'_> {
    fn line(&self, span: Span) -> Line {
        (span.file, self.sources.files[span.file].line(span.start))
    }

    fn list_library_lines(&mut self) {
        let allocates = |instr: &Instr| {
            let copies = instr.callee().is_some_and(|callee| self.roles[callee] == Role::Copy);
            copies || charge(instr).is_some() || matches!(instr, Instr::NewRegion { .. })
        };
        let library = self.module.procs.iter_enumerated().filter(|(id, _)| self.roles[*id] == Role::Library);
        let instrs = library.flat_map(|(_, proc)| &proc.body);
        let mut spans: Vec<Span> = instrs.filter(|(instr, _)| allocates(instr)).map(|(_, span)| *span).collect();
        spans.sort();
        spans.dedup_by_key(|span| self.line(*span));
        self.library_lines = spans;
    }

    fn first_tally(&mut self, span: Span, calls_library: bool) -> Operand {
        let (key, tallies) = ((self.line(span), calls_library), &mut self.probes.tallies);
        number(*self.first_tallies.entry(key).or_insert_with(|| {
            let (first, further) = (tallies.len(), self.library_lines.iter().filter(|_| calls_library));
            let lines = [None].into_iter().chain(further.copied().map(Some));
            tallies.extend(lines.map(|library_line| Tally { line: span, library_line }));
            first
        }))
    }

    /// For an allocation at `span`.
    fn tally(&mut self, span: Span) -> Operand {
        match self.role {
            Role::User => self.first_tally(span, false),
            Role::Copy => self.caller,
            Role::Library => {
                let offset = self.library_lines.partition_point(|&other| other <= span);
                let (into, args) = (self.module.new_var("tally", Kind::INT), vec![self.caller, number(offset)]);
                self.body.push((Instr::Compute { into: Some(into), op: Op::Query("spg_plus"), args }, span));
                Operand::Var(into)
            }
        }
    }

    fn rewrite(&mut self, id: ProcId) {
        self.role = self.roles[id];
        if self.role != Role::User {
            let caller = self.module.new_var("caller", Kind::INT);
            self.module.procs[id].params.push(caller);
            self.caller = Operand::Var(caller);
        }
        let old = std::mem::take(&mut self.module.procs[id].body);
        // A charge, with the position of the last allocation that it pays for.
        let mut pending = None;
        for (index, (instr, span)) in old.iter().enumerate() {
            if let Some(args) = charge(instr) {
                pending = Some((args, *span, charges::last_paid(&old, index)));
            }
            let instrs = self.probed(instr.clone(), *span);
            self.body.extend(instrs.into_iter().map(|instr| (instr, *span)));
            if let Some(([region, units], span, _)) = pending.take_if(|(.., last)| *last == index) {
                let tally = self.tally(span);
                self.body.push((Instr::command("spg_profile_charge", &[region, units, tally]), span));
            }
        }
        self.module.procs[id].body = std::mem::take(&mut self.body);
    }

    fn probed(&mut self, mut instr: Instr, span: Span) -> Vec<Instr> {
        let before = match &mut instr {
            &mut Instr::NewRegion { into: Some(region), size, parent, .. } => {
                let site = *self.site_numbers.entry(span).or_insert_with(|| {
                    let name = self.module.vars[region].name;
                    self.probes.sites.push(RegionSite { span, name, is_split: parent.is_some() });
                    self.probes.sites.len()
                });
                let (parent, units) = (parent.unwrap_or(Operand::Immediate(0)), size.unwrap_or(number(0)));
                let args = vec![Operand::Var(region), parent, units, number(site), self.tally(span)];
                return vec![instr, Instr::Compute { into: Some(region), op: Op::Command("spg_profile_made"), args }];
            }
            Instr::Call { proc, args, .. } => {
                args.extend(match (self.roles[*proc], self.role) {
                    (Role::User, _) => None,
                    (Role::Copy, _) => Some(self.tally(span)),
                    (Role::Library, Role::User) => Some(self.first_tally(span, true)),
                    (Role::Library, _) => Some(self.caller),
                });
                None
            }
            Instr::Compute { op: Op::Command("spg_free"), args, .. } => {
                return vec![Instr::command("spg_profile_free", args)];
            }
            Instr::Compute { op: Op::Command("spg_exit"), .. } => {
                self.probes.exits.push(span);
                Some(Instr::command("spg_profile_end", &[number(1 + self.probes.exits.len())]))
            }
            Instr::Compute { op: Op::Count("spg_room"), .. } => Some(Instr::command("spg_profile_mute", &[number(1)])),
            Instr::Compute { op: Op::Count("spg_set_room"), .. } => {
                Some(Instr::command("spg_profile_mute", &[number(0)]))
            }
            Instr::Set(..)
            | Instr::Compute { .. }
            | Instr::Load(..)
            | Instr::Store(..)
            | Instr::Allocate { .. }
            | Instr::AllocateOnStack(..)
            | Instr::Address(..)
            | Instr::LocalRegion { .. }
            | Instr::NewRegion { .. }
            | Instr::Return(_)
            | Instr::Label(_)
            | Instr::Jump(_)
            | Instr::JumpUnless(..)
            | Instr::Switch(..) => None,
        };
        before.into_iter().chain([instr]).collect()
    }

    fn surround_entry(&mut self) {
        let (proc, main) = (self.module.entry, &self.module.procs[self.module.entry]);
        let (into, args) = (vec![None; main.results.len()], vec![Operand::Glob; main.params.len()]);
        let instrs = [
            Instr::command("spg_profile_start", &[]),
            Instr::Call { into, proc, args, position: Position::Inner },
            Instr::command("spg_profile_end", &[number(1)]),
            Instr::Return(Vec::new()),
        ];
        let body = instrs.map(|instr| (instr, main.body[0].1)).into();
        self.module.entry = self.module.procs.push(Proc { name: "profiled".to_owned(), body, ..Proc::default() });
    }
}
