//! The low-level program as C99: flat, one operation a statement.

mod operation;
mod procedure;
mod spelling;

use super::Options;
use super::lir::{Module, ProcId, RecordId, TextId};
use crate::base::Sources;
use procedure::ProcWriter;
use spelling::{declaration, field_name, proc_name, record_type, string_literal};
use std::collections::BTreeSet;

macro_rules! runtime {
    ($file:literal) => {
        include_str!(concat!("../../../runtime-c/", $file))
    };
}

const CORE: [&str; 8] = [
    runtime!("posix.h"),
    runtime!("spegion.h"),
    runtime!("heap.c"),
    runtime!("region.c"),
    runtime!("program.h"),
    runtime!("arithmetic.h"),
    runtime!("sizes.h"),
    runtime!("console.c"),
];

/// Parts of the runtime, each with the functions that make a program need it.
const OPTIONAL: [(&str, &[&str]); 2] =
    [(runtime!("float.c"), &["spg_sqrt", "spg_print_fixed"]), (runtime!("copy.c"), &["spg_copy_next_plan"])];

/// C99 compilers need not take longer string literals.
const LONGEST_LITERAL: usize = 4000;

/// What the procedures turn out to mention. Only that is declared.
#[derive(Default)]
struct Mentions {
    records: BTreeSet<RecordId>,
    texts: BTreeSet<TextId>,
    static_closures: BTreeSet<usize>,
    runtime: BTreeSet<&'static str>,
}

/// One program, without the runtime.
pub struct Emitted {
    text: String,
    entry: String,
    runtime: BTreeSet<&'static str>,
}

pub fn program(module: &Module, sources: &Sources, options: Options) -> Emitted {
    let procs: Vec<ProcId> = module.procs.ids().filter(|&id| !module.procs[id].body.is_empty()).collect();
    let mut mentions = Mentions::default();
    let write = |&id: &ProcId| ProcWriter::new(module, sources, options, &mut mentions, id).write();
    let (prototypes, definitions): (String, String) = procs.iter().map(write).unzip();
    let text = declarations(module, &mentions) + &prototypes + &definitions;
    Emitted { text, entry: proc_name(module, module.entry), runtime: mentions.runtime }
}

pub fn file(programs: &[Emitted], options: Options) -> String {
    let needs = |functions: &[&str]| programs.iter().any(|it| functions.iter().any(|name| it.runtime.contains(name)));
    let mut c =
        String::from("/* Made by spegion: its runtime, then the program, then the host. */\n#define SPG_SINGLE_FILE\n");
    c += if options.checked { "#define SPG_CHECKED\n" } else { "" };
    c += if needs(&["spg_fits", "spg_charge", "spg_room"]) { "#define SPG_COUNTED\n" } else { "" };
    let optional = OPTIONAL.iter().filter(|(_, functions)| needs(functions));
    CORE.iter().chain(optional.map(|(part, _)| part)).for_each(|part| include(&mut c, part));
    include(&mut c, runtime!("prologue.h"));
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
    // The host comes last, so that no macro of the C library can meet one of the program's names.
    include(&mut c, runtime!("hosted.c"));
    c
}

fn include(c: &mut String, part: &str) {
    c.push('\n');
    c.extend(part.split_inclusive('\n').filter(|line| !line.starts_with("#include \"")));
}

fn declarations(module: &Module, mentions: &Mentions) -> String {
    let mut c = String::from("\n");
    for &id in &mentions.records {
        let fields = module.records[id].fields.iter();
        let fields: String = fields
            .map(|&var| format!("    {};\n", declaration(module.vars[var].kind, &field_name(module, id, var))))
            .collect();
        c += &format!(
            "{} {{\n{}}};\n\n",
            record_type(module, id),
            if fields.is_empty() { "    char nothing;\n" } else { &fields }
        );
    }
    for &id in &mentions.texts {
        let (text, number) = (&module.texts[id], format!("{}{}", id.0, module.suffix));
        let mut bytes = format!("(const unsigned char *){}", string_literal(text));
        if text.len() > LONGEST_LITERAL {
            let rows: String = text
                .chunks(24)
                .map(|row| row.iter().fold("\n   ".to_owned(), |row, byte| format!("{row} {byte},")))
                .collect();
            bytes = format!("bytes{number}");
            c += &format!("static const unsigned char {bytes}[] = {{{rows}\n}};\n");
        }
        c += &format!("static const spg_string text{number} = {{{}, {bytes}}};\n", text.len());
    }
    c.extend(
        mentions
            .static_closures
            .iter()
            .map(|tag| format!("static const spg_tag closure{tag}{} = {tag};\n", module.suffix)),
    );
    c + "\n"
}
