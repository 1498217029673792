//! The phases in order, up to the program that is interpreted or compiled.

use super::load::{self, Loaded, ROOT};
use super::render::{self, Reporter};
use super::{EXIT_REFUSED, Failure, Outcome, memory};
use crate::base::{Diagnostic, Sources};
use crate::ir::{FunctionId, Program, Proofs};
use crate::names::{Modules, hir};
use crate::regions::Summaries;
use crate::specialise::{Input, Specialised, specialise};
use crate::types::Typing;
use crate::{interp, names, regions, types};
use std::path::{Path, PathBuf};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// A module without `main` will do, if it has something `pub`.
    Check,
    ListTypes,
    /// Exports will do in place of `main`.
    Build,
    Run,
    RunUnchecked,
}

pub struct Accepted {
    pub program: Rc<Program>,
    /// Absent for `Goal::RunUnchecked`.
    pub summaries: Option<Summaries>,
    pub sources: Sources,
    pub paths: Vec<PathBuf>,
    /// For `Goal::ListTypes`.
    pub listing: String,
}

impl Accepted {
    pub fn entry(&self) -> Outcome<FunctionId> {
        self.program.entry.ok_or(Failure::Refused)
    }

    /// What it takes to run or compile it.
    pub fn parts(&self) -> Outcome<(&Program, FunctionId, &Sources)> {
        Ok((&self.program, self.entry()?, &self.sources))
    }

    /// The name of its first file, without `.spg`.
    pub fn stem(&self) -> String {
        Path::new(&self.sources.files[ROOT].name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn proofs(&self, entry: FunctionId) -> Proofs {
        self.summaries.as_ref().map(|summaries| summaries.proofs(entry)).unwrap_or_default()
    }
}

/// Shows every diagnostic, and fails if any is an error.
pub fn accept(path: &Path, goal: Goal, reporter: Reporter) -> Outcome<Accepted> {
    memory::on_exhaustion(reporter.out_of_memory(path), EXIT_REFUSED);
    let Loaded { sources, modules, mut diagnostics, paths, .. } = load::load(path)?;
    let analysed = analyse(modules, &sources, goal, &mut diagnostics);
    let has_errors = diagnostics.iter().any(Diagnostic::is_error);
    reporter.diagnostics(diagnostics, &sources);
    let (program, summaries, listing) = analysed.filter(|_| !has_errors).ok_or(Failure::Refused)?;
    Ok(Accepted { program, summaries, sources, paths: paths.into_values().collect(), listing })
}

/// For the fuzzers: shows nothing, and gives the program in spite of its errors, if there is one.
pub fn examine(source: &[u8]) -> (Option<Accepted>, Vec<Diagnostic>) {
    let Loaded { sources, modules, mut diagnostics, .. } =
        load::load_bytes(Path::new("prog.spg"), source, &load::Unsaved::default());
    let analysed = analyse(modules, &sources, Goal::Run, &mut diagnostics);
    // Rendering is put to the test too.
    diagnostics.iter().take(3).for_each(|diagnostic| drop(render::as_json(diagnostic, &sources)));
    (
        analysed.map(|(program, summaries, listing)| Accepted {
            program,
            summaries,
            sources,
            paths: Vec::new(),
            listing,
        }),
        diagnostics,
    )
}

/// After an error in one function, each phase goes on with the functions that do not depend on it.
fn analyse(
    modules: Modules,
    sources: &Sources,
    goal: Goal,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(Rc<Program>, Option<Summaries>, String)> {
    diagnostics.is_empty().then_some(())?;
    let mut hir = names::resolve(&modules, ROOT, diagnostics)?;
    let is_module = match goal {
        Goal::Check | Goal::ListTypes => modules[ROOT].decls.iter().any(|decl| decl.public),
        Goal::Build => !hir.exports.is_empty(),
        Goal::Run | Goal::RunUnchecked => false,
    };
    diagnostics.extend((hir.main.is_none() && !is_module).then(|| names::missing_main(ROOT)));
    drop(modules);

    let typing = types::infer(&mut hir, diagnostics);
    let input =
        Input { hir: &hir, typing: &typing, sources, evaluate: &interp::evaluate_constant, every_generic: None };
    let program = Rc::new(specialise(input, diagnostics)?.program);
    let for_listing = (goal == Goal::ListTypes).then_some((hir, typing));
    let summaries = (goal != Goal::RunUnchecked).then(|| regions::check(&program, diagnostics));
    let listing = for_listing.map_or(Some(String::new()), |(hir, typing)| list_types(&hir, &typing, sources))?;
    Some((program, summaries, listing))
}

/// Checks each function once more, at type variables. Whatever that finds is not about the program that would run.
fn list_types(hir: &hir::Program, typing: &Typing, sources: &Sources) -> Option<String> {
    let input = Input { hir, typing, sources, evaluate: &interp::evaluate_constant, every_generic: Some(ROOT) };
    let Specialised { program, generic_instances } = specialise(input, &mut Vec::new())?;
    let program = Rc::new(program);
    let summaries = regions::check(&program, &mut Vec::new());
    let line = |id: FunctionId| Some(format!("{} : {}\n", program.functions[id].name, summaries.show(id)?));
    Some(generic_instances.into_iter().filter_map(line).collect())
}
