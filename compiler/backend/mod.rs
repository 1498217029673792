//! The specialised program to C. It trusts that the region checker accepted the program: each value carries the
//! descriptors of its regions, and those that nothing needs are then taken out. Of the checker's
//! findings it uses only `Proofs`. It refuses no program.

mod dump;
mod emit;
mod lir;
mod lower;
mod optimise;
pub mod plan;
pub mod probes;
mod verify;

use crate::base::Sources;
use crate::ir::demand::Demands;
use crate::ir::{FunctionId, Program, Proofs};
pub use dump::{dump_lowered, dump_passes};
use emit::Embedding;
use optimise::Cycles;
use plan::Plan;
use probes::Probes;

#[derive(Clone, Copy)]
pub struct Options {
    /// The runtime checks each bound.
    pub checked: bool,
    /// Larger code is worth it.
    pub favours_speed: bool,
    /// `#line` ties the C to the source, for debuggers.
    pub line_directives: bool,
}

/// Where the hooks of embedded code come from.
#[derive(Clone, Copy, PartialEq)]
pub enum Host {
    /// The C file has defaults.
    Any,
    /// From `board_source`.
    Board,
}

pub struct Surroundings<'a> {
    pub host: Host,
    /// The most that a pointer takes.
    pub pointer_bytes: u64,
    /// A program that needs more for its regions takes them from a heap.
    pub most_planned_bytes: u64,
    /// `None` if the checker has reached a limit.
    pub demands: Option<&'a Demands>,
}

/// A program for bare metal, or a library.
pub struct Embedded {
    pub c_source: String,
    pub header: Option<String>,
    pub plan: Plan,
    /// For each of the plan's recursions, the names of its functions in C.
    pub recursive_functions: Vec<Vec<String>>,
}

type Parts<'a> = (&'a Program, FunctionId, &'a Sources);

/// One self-contained C99 file. Of several programs, it runs the one whose number is the first byte of its input.
pub fn compile(programs: &[(Parts, &Proofs)], options: Options) -> String {
    let prepare = |(number, &((program, entry, sources), proofs)): (usize, &(Parts, &Proofs))| {
        let mut module = lower::lower(program, entry, proofs);
        optimise::optimise(&mut module, options, proofs.demands.as_ref());
        module.suffix = if programs.len() > 1 { format!("p{number}") } else { String::new() };
        emit::program(&module, sources, options)
    };
    emit::file(&programs.iter().enumerate().map(prepare).collect::<Vec<_>>(), options, None)
}

/// A hosted program that keeps a record of its regions. No pass for speed runs, as they move or hide what is counted.
pub fn compile_with_probes((program, entry, sources): Parts) -> (String, Probes) {
    let options = Options { checked: false, favours_speed: false, line_directives: false };
    let mut module = lower::lower(program, entry, &Proofs::default());
    let probes = probes::insert(&mut module, sources);
    optimise::optimise(&mut module, options, None);
    (emit::file(&[emit::program(&module, sources, options)], options, None), probes)
}

/// It is a library if the entry is the library's.
pub fn embed((program, entry, sources): Parts, options: Options, around: &Surroundings) -> Embedded {
    let mut module = lower::lower(program, entry, &Proofs::default());
    let mut recursive_calls = Cycles::of_calls(&module).recursive_calls(&module);
    optimise::optimise(&mut module, Options { favours_speed: false, ..options }, None);
    recursive_calls.extend(Cycles::of_calls(&module).recursive_calls(&module));

    let plan = plan::plan(&module, &recursive_calls, around.demands, around.pointer_bytes);
    let layout = plan.layout.as_ref().ok().filter(|layout| layout.bytes() <= around.most_planned_bytes);
    if layout.is_some() {
        plan.place_regions(&mut module);
    }
    plan.guard_recursions(&mut module);

    let library = program.library.as_ref().filter(|library| library.entry == entry);
    let face = library.map(|it| emit::face(&program.types, it, &optimise::written_arrays(&module), emit::HOOKS));
    let embedding = Embedding {
        host: around.host,
        is_small: around.pointer_bytes == 4,
        planned: layout.map(|layout| (&plan, layout)),
        face: face.as_ref(),
    };
    let c_source = emit::file(&[emit::program(&module, sources, options)], options, Some(embedding));
    let names = |recursion: &plan::Recursion| recursion.procs.iter().map(|&id| emit::proc_name(&module, id)).collect();
    let recursive_functions = plan.recursions.iter().map(names).collect();
    Embedded { c_source, header: face.map(|face| face.header), plan, recursive_functions }
}

/// Start-up code, and the hooks of a board.
pub fn board_source() -> String {
    let mut c = String::new();
    [emit::HOOKS, emit::BOARD].into_iter().for_each(|part| emit::include(&mut c, part));
    c
}
