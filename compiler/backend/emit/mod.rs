//! The low-level program as C99: flat, one operation a statement.

mod file;
mod library;
mod operation;
mod procedure;
mod spelling;

use super::Options;
use super::lir::{ExternId, Module, Passed, ProcId, RecordId, TextId};
use crate::base::Sources;
pub use file::{BOARD, Embedding, HOOKS, file, include};
pub use library::face;
use procedure::ProcWriter;
pub use spelling::proc_name;
use spelling::{c_type, declaration, extern_name, field_name, record_type, string_literal};
use std::collections::BTreeSet;

/// C99 compilers need not take longer string literals.
const LONGEST_LITERAL: usize = 4000;

/// What the procedures turn out to mention. Only that is declared.
#[derive(Default)]
struct Mentions {
    records: BTreeSet<RecordId>,
    texts: BTreeSet<TextId>,
    static_closures: BTreeSet<usize>,
    externs: BTreeSet<ExternId>,
    runtime: BTreeSet<&'static str>,
}

/// One program, without the runtime.
pub struct Emitted {
    text: String,
    entry: String,
    runtime: BTreeSet<&'static str>,
}

pub fn program(module: &Module, sources: &Sources, options: Options) -> Emitted {
    let procs: Vec<ProcId> = module.procs.indices().filter(|&id| !module.procs[id].body.is_empty()).collect();
    let mut mentions = Mentions::default();
    let write = |&id: &ProcId| ProcWriter::new(module, sources, options, &mut mentions, id).write();
    let (prototypes, definitions): (String, String) = procs.iter().map(write).unzip();
    let text = declarations(module, &mentions) + &prototypes + &definitions;
    Emitted { text, entry: proc_name(module, module.entry), runtime: mentions.runtime }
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
        let (text, number) = (&module.texts[id], format!("{}{}", id.index(), module.suffix));
        let mut bytes = format!("(const unsigned char *){}", string_literal(text));
        if text.len() > LONGEST_LITERAL {
            let rows: String = text
                .chunks(24)
                .map(|row| row.iter().fold("\n   ".to_owned(), |row, byte| format!("{row} {byte},")))
                .collect();
            bytes = format!("bytes{number}");
            c += &format!("static const unsigned char {bytes}[] = {{{rows} 0\n}};\n");
        }
        c += &format!("static const spg_string text{number} = {{{}, {bytes}}};\n", text.len());
    }
    c.extend(
        mentions
            .static_closures
            .iter()
            .map(|tag| format!("static const spg_tag closure{tag}{} = {tag};\n", module.suffix)),
    );
    c.extend(mentions.externs.iter().map(|&id| extern_declaration(module, id)));
    c + "\n"
}

fn extern_declaration(module: &Module, id: ExternId) -> String {
    let (function, own_name) = (&module.externs[id], extern_name(module, id));
    let param = |param: &Passed| if let Passed::Scalar(kind) = param { c_type(*kind) } else { "size_t".to_owned() };
    let params: Vec<String> = function.params.iter().map(param).collect();
    let params = if params.is_empty() { "void".to_owned() } else { params.join(", ") };
    let (name, result) = (function.name, function.result.map_or("void".to_owned(), c_type));
    format!(
        "#ifdef SPG_SYMBOL\n{result} {own_name}({params}) SPG_SYMBOL(\"{name}\");\n\
         #else\n{result} {name}({params});\n#define {own_name} {name}\n#endif\n"
    )
}
