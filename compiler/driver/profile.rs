//! `spegion profile`: runs a program with probes in it, and writes what its regions did as one web page.

use super::accept::{accept, main_of};
use super::arguments::{BuildOptions, ProfileOptions};
use super::build::{Built, Job, bounds, cannot_run};
use super::execute::exit_code;
use super::outcome::{Failure, Outcome, failure};
use super::report::{Reporter, to_stderr};
use super::{interrupts, output};
use crate::analysis::Goal;
use crate::backend::Host;
use crate::profile::{self, Exit, Findings, Record, Run};
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitStatus;

pub fn profile(options: &ProfileOptions, reporter: Reporter) -> Outcome<u8> {
    let accepted = accept(&options.file, Goal::Run, reporter)?;
    let building = BuildOptions { cc: options.cc.clone(), linked: options.linked.clone(), ..BuildOptions::default() };
    let job = Job::new(&accepted, &building, reporter)?;
    let default = || Path::new(options.file.file_name().unwrap_or_default()).with_extension("profile.html");
    let page_path = options.output.clone().unwrap_or_else(default);
    output::refuse_to_overwrite_source(&page_path, &[&accepted.paths[..], &options.linked.files].concat())?;
    check_place(&page_path)?;

    let plan = job.embed(main_of(&accepted)?, Host::Board).plan;
    let (built, probes) = job.executable_with_probes()?;
    let sites = profile::sites(&probes, &plan);
    let blank = Record::blank(sites.iter().map(|site| site.unit_bytes), probes.tallies.len());
    let (status, record) = run(built, &blank, &options.args, page_path == Path::new("-"))?;

    let code = exit_code(status);
    let exit = if status.code().is_some() { Exit::Code(code) } else { Exit::Signal(code - 128) };
    let findings = Findings::new(&accepted.sources, &plan, &probes, sites, bounds::causes(&plan), Run { record, exit });
    output::write(&page_path, profile::render(&findings, &options.args).as_bytes(), false)?;
    if options.output.is_none() && io::stderr().is_terminal() {
        to_stderr(&format!("the profile is in `{}`", page_path.display()));
    }
    Ok(code)
}

/// So that a long run is not lost to a slip in the name.
fn check_place(page: &Path) -> Outcome<()> {
    let folder = page.parent().filter(|folder| !folder.as_os_str().is_empty());
    let why = match folder {
        _ if page.is_dir() && page != Path::new("-") => "it is a folder".to_owned(),
        Some(folder) if !folder.is_dir() => format!("there is no folder `{}`", folder.display()),
        _ => return Ok(()),
    };
    Err(Failure::Message(format!("cannot write `{}`: {why}", page.display())))
}

fn run(built: Built, blank: &[u8], args: &[OsString], is_stdout_taken: bool) -> Outcome<(ExitStatus, Record)> {
    let record_path = built.toolchain.path("record");
    let lost = |error: io::Error| failure(format!("cannot keep the record in `{}`", record_path.display()), &error);
    std::fs::write(&record_path, blank).map_err(lost)?;
    let mut command = built.toolchain.platform.command(&built.path, args)?;
    command.env("SPEGION_PROFILE", &record_path);
    if is_stdout_taken {
        command.stdout(io::stderr());
    }
    interrupts::leave_to_children().map_err(|error| failure("cannot handle Ctrl-C".to_owned(), &error))?;
    let status = command.status().map_err(|error| cannot_run(&command, &error))?;
    let record = Record::read(&std::fs::read(&record_path).map_err(lost)?, blank);
    Ok((status, record.ok_or_else(|| Failure::Message("the program has damaged its profile".to_owned()))?))
}
