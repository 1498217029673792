//! A library's face to C: its header, and the functions that the header declares.

use super::operation::recast;
use super::spelling::{c_type, stem};
use crate::backend::lir::Kind;
use crate::base::{HashSet, Symbol, c_names};
use crate::ir::foreign::{Export, Library};
use crate::ir::{FunctionId, TypeId, Types};

/// The arrays that a function may write to, by its gate and their number.
pub type Written = HashSet<(FunctionId, usize)>;

fn kind(types: &Types, ty: TypeId) -> Kind {
    types.head(ty).scalar().map_or(Kind::Pointer, Kind::from)
}

/// One exported function in C.
#[derive(Default)]
struct Wrapper {
    names: Vec<String>,
    /// Each one's type, with the space that its name needs.
    types: Vec<String>,
    before: String,
    after: String,
}

impl Wrapper {
    /// Gives the name that the definition uses, which no macro or function can have.
    fn param(&mut self, ty: String, name: Symbol, ending: &str) -> String {
        let mut name = stem(name.as_str()) + ending;
        if c_names::objection_in_header(&name).is_some() {
            name.push('_');
        }
        while self.names.contains(&name) {
            name.push('_');
        }
        self.names.push(name);
        self.types.push(ty);
        format!("spg_p{}", self.names.len())
    }

    fn new(types: &Types, export: &Export, written: &Written) -> Wrapper {
        let mut wrapper = Wrapper::default();
        for (slot, &(name, ty)) in export.params.iter().enumerate() {
            let line = match types.head(ty).scalar().map(Kind::from) {
                None => {
                    let element =
                        types.args(ty).first().map_or("char".to_owned(), |&element| c_type(kind(types, element)));
                    let qualifier = if written.contains(&(export.gate, slot)) { "" } else { "const " };
                    let pointer = wrapper.param(format!("{qualifier}{element} *"), name, "");
                    format!("spg_lend({slot}, {pointer}, {});", wrapper.param("size_t ".to_owned(), name, "_length"))
                }
                Some(kind) => {
                    let bits = recast(kind, Kind::WORD, &wrapper.param(c_type(kind) + " ", name, ""));
                    format!("spg_received[{slot}].length = spg_signed({bits});")
                }
            };
            wrapper.before += &format!("    {line}\n");
        }
        for (slot, &(name, ty)) in export.results.iter().enumerate() {
            let value = recast(Kind::WORD, kind(types, ty), &format!("spg_library.replies[{slot}]"));
            let parts = match types.head(ty).scalar() {
                None => vec![
                    ("const char **".to_owned(), "", format!("spg_string_bytes({value})")),
                    ("size_t *".to_owned(), "_length", format!("(size_t)spg_string_length({value})")),
                ],
                Some(scalar) => vec![(c_type(scalar.into()) + " *", "", value)],
            };
            for (ty, ending, value) in parts {
                let pointer = wrapper.param(ty, name, ending);
                wrapper.after += &format!("    if (spg_status == SPEGION_OK && {pointer}) *{pointer} = {value};\n");
            }
        }
        wrapper
    }

    fn head(&self, function: Symbol, name: impl Fn(usize) -> String) -> String {
        let params: Vec<String> = self.types.iter().enumerate().map(|(at, ty)| format!("{ty}{}", name(at))).collect();
        format!("spegion_status {function}({})", if params.is_empty() { "void".to_owned() } else { params.join(", ") })
    }
}

pub struct Face {
    pub macros: String,
    pub definitions: String,
    pub header: String,
}

pub fn face(types: &Types, library: &Library, written: &Written, hooks: &str) -> Face {
    let (mut prototypes, mut definitions) = (String::new(), String::new());
    for (request, export) in library.exports.iter().enumerate() {
        let wrapper = Wrapper::new(types, export, written);
        prototypes += &format!("{};\n", wrapper.head(export.name, |at| wrapper.names[at].clone()));
        definitions += &format!(
            "\n{} {{\n    spegion_status spg_status;\n    if (!spg_enter()) return SPEGION_BUSY;\n{}    \
             spg_status = spg_serve({request});\n{}    spg_leave();\n    return spg_status;\n}}\n",
            wrapper.head(export.name, |at| format!("spg_p{}", at + 1)),
            wrapper.before,
            wrapper.after
        );
    }
    let most = |count: fn(&Export) -> usize| library.exports.iter().map(count).fold(1, usize::max);
    let macros = format!(
        "#define SPG_HAS_STATE {}\n#define SPG_MOST_PARAMETERS {}\n#define SPG_MOST_RESULTS {}\n",
        u8::from(library.has_state),
        most(|export| export.params.len()),
        most(|export| export.results.len())
    );
    let in_cxx = |line: &str| format!("\n#ifdef __cplusplus\n{line}\n#endif\n");
    let header = format!(
        "/* Made by spegion. It can be included more than once, and beside those of other libraries. */\n{}\n{hooks}\n\
         /* Arrays and strings are lent for the call. Results are written if the status is SPEGION_OK, through each\n \
         * pointer that is not NULL. */\n{prototypes}{}",
        in_cxx("extern \"C\" {"),
        in_cxx("}")
    );
    Face { macros, definitions: format!("\n{prototypes}{definitions}"), header }
}
