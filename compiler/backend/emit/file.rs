//! A whole C file: the parts of the runtime that it needs, around the program.

use super::Emitted;
use super::library::Face;
use crate::backend::plan::{Layout, Plan};
use crate::backend::{Host, Options};

macro_rules! runtime {
    ($file:literal) => {
        include_str!(concat!("../../../runtime-c/", $file))
    };
}

pub const HOOKS: &str = runtime!("embedded/hooks.h");
pub const BOARD: &str = runtime!("embedded/board.c");

const CORE: [&str; 4] = [runtime!("program.h"), runtime!("arithmetic.h"), runtime!("sizes.h"), runtime!("console.c")];

const PROFILED: &[&str] = &["spg_profile_start"];

/// Parts of the runtime and macros, each with the functions that make a program need it.
const OPTIONAL: [(&str, &[&str]); 6] = [
    (runtime!("float.c"), &["spg_sqrt", "spg_print_fixed"]),
    (runtime!("copy.c"), &["spg_copy_next_plan"]),
    (runtime!("exact.c"), &["spg_exact_order"]),
    (runtime!("profile.h"), PROFILED),
    (runtime!("profile_thinning.c"), PROFILED),
    (runtime!("profile.c"), PROFILED),
];
const MACROS: [(&str, &[&str]); 4] = [
    ("SPG_COUNTED", &["spg_fits", "spg_charge", "spg_room"]),
    ("SPG_CALLS_C", &["spg_flush"]),
    ("SPG_CHECKS_STACK", &["spg_check_stack"]),
    ("SPG_READS_ARGUMENTS", &["spg_arg", "spg_arg_count"]),
];

/// What is around a program that has no operating system to itself.
pub struct Embedding<'a> {
    pub host: Host,
    pub is_small: bool,
    pub planned: Option<(&'a Plan, &'a Layout)>,
    pub face: Option<&'a Face>,
}

pub fn include(c: &mut String, part: &str) {
    c.push('\n');
    c.extend(part.split_inclusive('\n').filter(|line| !line.starts_with("#include \"")));
}

fn on_a_heap(is_small: bool) -> [&'static str; 3] {
    let heap = if is_small { runtime!("embedded/small_heap.c") } else { runtime!("heap.c") };
    [runtime!("spegion.h"), heap, runtime!("region.c")]
}

fn tables(plan: &Plan, layout: &Layout) -> String {
    let (mut pools, mut flags) = (String::new(), 0);
    for pool in &layout.pools {
        pools += &format!(" \\\n    {{{}, {}, {}, {flags}}},", pool.start, pool.bytes, pool.slots);
        flags += if pool.slots > 1 { pool.slots } else { 0 };
    }
    let row = |row: &[usize]| row.iter().fold(" \\\n   ".to_owned(), |row, pool| format!("{row} {pool},"));
    let sites: String = layout.pool_of_site.chunks(24).map(row).collect();
    let [pools, sites] = if sites.is_empty() { [" {0, 0, 1, 0}".to_owned(), " 0".to_owned()] } else { [pools, sites] };
    let variants: String =
        plan.variants().map(|(site, units, own)| format!(" \\\n    {{{units}, {site}, {own}}},")).collect();
    let variants = if variants.is_empty() { variants } else { format!("#define SPG_VARIANTS{variants}\n") };
    format!(
        "{variants}#define SPG_PLANNED\n#define SPG_REGION_BYTES {}\n#define SPG_POOLS{pools}\n#define SPG_SITES{sites}\n\
         #define SPG_SHARED_POOLS {}\n#define SPG_SHARED_SLOTS {flags}\n#define SPG_COPY_START {}\n#define SPG_FIRST_COPIES {}\n",
        layout.end,
        layout.shared_pools().count(),
        plan.glob_bytes.unwrap_or(0),
        plan.copy_table.map_or(0, |(entries, _)| entries),
    )
}

pub fn file(programs: &[Emitted], options: Options, embedding: Option<Embedding>) -> String {
    let needs = |functions: &[&str]| programs.iter().any(|it| functions.iter().any(|name| it.runtime.contains(name)));
    let mut c =
        String::from("/* Made by spegion: its runtime, then the program, then the host. */\n#define SPG_SINGLE_FILE\n");
    c += if options.checked { "#define SPG_CHECKED\n" } else { "" };
    c.extend(MACROS.iter().filter(|(_, functions)| needs(functions)).map(|(name, _)| format!("#define {name}\n")));

    let (mut before, mut after) = (vec![runtime!("base.h")], Vec::new());
    match &embedding {
        Some(Embedding { planned, face, is_small, .. }) => {
            c += "#define SPG_EMBEDDED\n";
            c.extend(planned.map(|(plan, layout)| tables(plan, layout)));
            c.extend(face.map(|face| face.macros.as_str()));
            before.push(HOOKS);
            match planned {
                Some(_) => before.push(runtime!("embedded/planned.c")),
                None => before.extend(on_a_heap(*is_small).into_iter().chain([runtime!("embedded/supplies.c")])),
            }
        }
        None => before = [&[runtime!("posix.h")], &before[..], &on_a_heap(false)].concat(),
    }
    before.extend(CORE);
    before.extend(OPTIONAL.iter().filter(|(_, functions)| needs(functions)).map(|(part, _)| part));
    // The C library comes last, so that none of its macros can meet one of the program's names.
    match &embedding {
        Some(Embedding { host, face, .. }) => {
            before.push(runtime!("embedded/host.c"));
            match face {
                Some(face) => {
                    before.push(runtime!("embedded/library.c"));
                    after.push(face.definitions.as_str());
                }
                None => after.extend([runtime!("traps.c"), runtime!("embedded/main.c")]),
            }
            after.extend((*host != Host::Board).then_some(runtime!("embedded/default_hooks.c")));
        }
        None => {
            after.extend(needs(PROFILED).then_some(runtime!("profile_host.c")));
            after.extend([runtime!("traps.c"), runtime!("hosted.c")]);
        }
    }

    before.into_iter().chain([runtime!("prologue.h")]).for_each(|part| include(&mut c, part));
    c.extend(programs.iter().map(|program| program.text.as_str()));
    if options.line_directives {
        c += &format!("#line {} \"program.c\"\n", c.lines().count() + 2);
    }
    let case = |(number, program): (usize, &Emitted)| format!("    case {number}: {}(); break;\n", program.entry);
    let start = match programs {
        [only] => format!("{}();", only.entry),
        _ => {
            format!("switch (spg_read_byte()) {{\n{}    }}", programs.iter().enumerate().map(case).collect::<String>())
        }
    };
    c += &format!("\nSPG_API void spg_program(void) {{\n    {start}\n}}\n");
    after.into_iter().for_each(|part| include(&mut c, part));
    c
}
