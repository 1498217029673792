//! From an accepted program to the file that was asked for.

pub mod board;
pub mod bounds;
mod link;
mod platform;
mod stack;
mod toolchain;

use super::accept::main_of;
use super::arguments::{BuildOptions, Emit, Linked};
use super::outcome::{Failure, Outcome};
use super::report::Reporter;
use crate::analysis::Runnable;
use crate::backend::plan::Plan;
use crate::backend::probes::Probes;
use crate::backend::{self, Embedded, Host, Surroundings};
use crate::base::{Code, Diagnostic};
use crate::ir::FunctionId;
pub use link::Usage;
pub use platform::{Platform, cannot_run};
use std::path::PathBuf;
pub use toolchain::Toolchain;

/// Planned regions are static data, and past these sizes they come from a heap instead.
const MOST_PLANNED_BARE: u64 = 1 << 30;
const MOST_PLANNED_HOSTED: u64 = 1 << 26;

/// A file, which is deleted with its folder.
pub struct Built {
    pub path: PathBuf,
    pub toolchain: Toolchain,
}

/// One C file.
pub struct Unit {
    pub c_source: String,
    /// That of a library.
    pub header: Option<String>,
}

/// A program that is its own C file.
pub fn executable(c_source: &str, options: &BuildOptions) -> Outcome<Built> {
    let toolchain = Toolchain::new(options, Platform::of(&options.place)?)?;
    let path = toolchain.executable(
        &[toolchain.write("program.c", c_source)?],
        &Linked::default(),
        options.has_sanitizers(),
    )?;
    Ok(Built { path, toolchain })
}

pub struct Job<'a> {
    pub accepted: &'a Runnable,
    pub options: &'a BuildOptions,
    pub platform: Platform,
    reporter: Reporter,
    pub warns: bool,
}

impl<'a> Job<'a> {
    pub fn new(accepted: &'a Runnable, options: &'a BuildOptions, reporter: Reporter) -> Outcome<Job<'a>> {
        options.linked.check()?;
        Ok(Job { accepted, options, platform: Platform::of(&options.place)?, reporter, warns: true })
    }

    /// Shows them, and fails if one is an error.
    fn report(&self, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Outcome<()> {
        let diagnostics: Vec<Diagnostic> =
            diagnostics.into_iter().filter(|each| self.warns || each.is_error()).collect();
        let has_errors = diagnostics.iter().any(Diagnostic::is_error);
        self.reporter.diagnostics(diagnostics, &self.accepted.sources);
        if has_errors { Err(Failure::Refused) } else { Ok(()) }
    }

    /// A file with both `main` and exports is a program only as an executable.
    pub fn entry(&self, emit: Emit) -> Outcome<FunctionId> {
        let main = self.accepted.program().entry;
        let library = self.library_entry();
        let entry = match emit {
            Emit::Exe => main.or(library),
            Emit::C => library.or(main),
            Emit::Lib => library,
        };
        entry.ok_or_else(|| Failure::Message("a library needs at least one `export fun`".to_owned()))
    }

    fn library_entry(&self) -> Option<FunctionId> {
        self.accepted.program().library.as_ref().map(|library| library.entry)
    }

    pub fn embed(&self, entry: FunctionId, host: Host) -> Embedded {
        let most_planned_bytes = if self.platform.is_bare() { MOST_PLANNED_BARE } else { MOST_PLANNED_HOSTED };
        let around = Surroundings {
            host,
            pointer_bytes: self.platform.pointer_bytes(),
            most_planned_bytes,
            demands: self.accepted.least_demands(entry),
        };
        backend::embed(self.accepted.parts(entry), self.options.for_backend(), &around)
    }

    pub fn misfit(&self, entry: FunctionId, plan: &Plan, usage: Option<&Usage>) -> Option<Diagnostic> {
        bounds::misfit(self.platform.board.as_ref()?, plan, usage, self.accepted.program().functions[entry].span)
    }

    /// With all that can be said of its memory before the C compiler has run.
    fn embed_within_bounds(&self, entry: FunctionId, host: Host) -> Outcome<Embedded> {
        let embedded = self.embed(entry, host);
        let code = if self.options.require_bound {
            Some(Code::BoundRequired)
        } else {
            self.platform.is_bare().then_some(Code::Unbounded)
        };
        let mut objections = Vec::new();
        if let (Some(code), Err(causes)) = (code, &embedded.plan.layout) {
            objections.extend(causes.iter().map(|cause| bounds::unbounded(cause, code)));
        }
        if self.options.require_depth {
            objections.extend(bounds::unknown_depths(&embedded.plan));
        }
        self.report(objections)?;
        self.report(self.misfit(entry, &embedded.plan, None)).map(|()| embedded)
    }

    pub fn source(&self, entry: FunctionId) -> Outcome<Unit> {
        if self.platform.is_bare() || Some(entry) == self.library_entry() {
            let Embedded { c_source, header, .. } = self.embed_within_bounds(entry, Host::Any)?;
            return Ok(Unit { c_source, header });
        }
        if self.options.require_bound || self.options.require_depth {
            self.embed_within_bounds(entry, Host::Any)?;
        }
        let program = (self.accepted.parts(entry), self.accepted.proofs(entry));
        let c_source = backend::compile(&[program], self.options.for_backend());
        Ok(Unit { c_source, header: None })
    }

    fn toolchain(&self, header: Option<&str>) -> Outcome<Toolchain> {
        let toolchain = Toolchain::new(self.options, self.platform.clone())?;
        if let Some(header) = header {
            toolchain.offer_header(&format!("{}.h", self.accepted.stem()), header)?;
        }
        Ok(toolchain)
    }

    pub fn library(&self) -> Outcome<(Built, Option<String>)> {
        let linked = &self.options.linked;
        if !linked.libraries.is_empty() || linked.files.iter().any(|path| path.extension().is_some_and(|it| it == "a"))
        {
            return Err(Failure::Message(
                "a static library cannot hold others; name them when the program is linked".to_owned(),
            ));
        }
        let Unit { c_source, header } = self.source(self.entry(Emit::Lib)?)?;
        let toolchain = self.toolchain(header.as_deref())?;
        let path = toolchain.library(&[toolchain.write("library.c", &c_source)?], linked)?;
        Ok((Built { path, toolchain }, header))
    }

    /// `None` without a board, or if the regions are far too large for any.
    pub fn image(&self, embedded: &Embedded) -> Outcome<Option<(Built, Usage)>> {
        let is_in_reach = !embedded.plan.layout.as_ref().is_ok_and(|layout| layout.bytes() > MOST_PLANNED_BARE);
        let Some(board) = self.platform.board.as_ref().filter(|_| is_in_reach) else { return Ok(None) };
        let toolchain = self.toolchain(embedded.header.as_deref())?;
        let (path, usage) = toolchain.image(board, embedded, &self.options.linked)?;
        Ok(Some((Built { path, toolchain }, usage)))
    }

    /// Whether it is a library that no C file calls.
    pub fn lacks_main(&self) -> bool {
        self.accepted.program().entry.is_none() && self.options.linked.files.is_empty()
    }

    /// Without a board, bare metal gets an object file.
    pub fn executable(&self) -> Outcome<Built> {
        let entry = self.entry(Emit::Exe)?;
        if self.lacks_main() {
            return Err(Failure::Message(
                "there is no `main`; add a C file that has one, or build with `--emit lib`".to_owned(),
            ));
        }
        if self.platform.board.is_some() {
            let embedded = self.embed_within_bounds(entry, Host::Board)?;
            let (built, usage) = self
                .image(&embedded)?
                .ok_or_else(|| Failure::Message("regions can take at most 1 GiB on a board".to_owned()))?;
            return self.report(self.misfit(entry, &embedded.plan, Some(&usage))).map(|()| built);
        }
        self.link(entry, self.source(entry)?)
    }

    /// A hosted executable that keeps a record for `spegion profile`.
    pub fn executable_with_probes(&self) -> Outcome<(Built, Probes)> {
        let entry = main_of(self.accepted)?;
        let (c_source, probes) = backend::compile_with_probes(self.accepted.parts(entry));
        Ok((self.link(entry, Unit { c_source, header: None })?, probes))
    }

    /// `source` is that of `entry`.
    fn link(&self, entry: FunctionId, source: Unit) -> Outcome<Built> {
        let linked = &self.options.linked;
        // C that the program calls may call its exports. They have their own regions.
        let mut units = vec![source];
        if let Some(library) = self.library_entry()
            && library != entry
            && !linked.files.is_empty()
        {
            units.push(self.source(library)?);
        }
        let toolchain = self.toolchain(units.iter().find_map(|unit| unit.header.as_deref()))?;
        let mut own = Vec::new();
        for (unit, name) in units.iter().zip(["program.c", "library.c"]) {
            own.push(toolchain.write(name, &unit.c_source)?);
        }
        let path = match self.platform.is_bare() {
            true => toolchain.object_file(&own, linked)?,
            false => toolchain.executable(&own, linked, self.options.has_sanitizers())?,
        };
        Ok(Built { path, toolchain })
    }
}
