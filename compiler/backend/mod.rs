//! The specialised program to C. It trusts that the region checker accepted the program, and uses nothing else of it:
//! each value carries the descriptors of its regions, and those that nothing needs are then taken out.

mod emit;
mod lir;
mod lower;
mod optimise;

use crate::base::Sources;
use crate::ir::{FunctionId, Program};

#[derive(Clone, Copy)]
pub struct Options {
    /// The runtime checks each bound.
    pub checked: bool,
    /// Larger code is worth it.
    pub favours_speed: bool,
    /// `#line` ties the C to the source, for debuggers.
    pub line_directives: bool,
}

/// One self-contained C99 file. Of several programs, it runs the one whose number is the first byte of its input.
pub fn compile(programs: &[(&Program, FunctionId, &Sources)], options: Options) -> String {
    let prepare = |(number, &(program, entry, sources)): (usize, &(&Program, FunctionId, &'_ Sources))| {
        let mut module = lower::lower(program, entry);
        optimise::optimise(&mut module, options);
        module.suffix = if programs.len() > 1 { format!("p{number}") } else { String::new() };
        emit::program(&module, sources, options)
    };
    emit::file(&programs.iter().enumerate().map(prepare).collect::<Vec<_>>(), options)
}
