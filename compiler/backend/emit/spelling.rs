//! Names, types and constants in C.
//!
//! A name from the source is put in lower-case ASCII and gets a suffix that makes it unique: `_N` for variables and
//! fields, `_fN` for functions, `_cN` for those in C and `_sN` for structs. No keyword, runtime name or standard macro ends like that.

use crate::backend::lir::{ExternId, Kind, Module, ProcId, RecordId, Var};

pub fn stem(name: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '_' };
    let stem: String = name.chars().map(plain).skip_while(|c| !c.is_ascii_alphabetic()).take(40).collect();
    if stem.is_empty() { "x".to_owned() } else { stem }
}

pub fn var_name(module: &Module, var: Var, number: usize) -> String {
    let info = &module.vars[var];
    match info.name {
        "" => format!("t{number}"),
        name if info.kind == Kind::Region => format!("{}_region_{number}", stem(name)),
        name => format!("{}_{number}", stem(name)),
    }
}

/// Fields are made one after another, so their distance from the first is a short unique number.
pub fn field_name(module: &Module, record: RecordId, field: Var) -> String {
    var_name(module, field, field.index() - module.records[record].fields.iter().min().unwrap_or(&field).index())
}

pub fn proc_name(module: &Module, id: ProcId) -> String {
    format!("{}_f{}{}", stem(&module.procs[id].name), id.index(), module.suffix)
}

pub fn extern_name(module: &Module, id: ExternId) -> String {
    format!("{}_c{}{}", stem(module.externs[id].name.as_str()), id.index(), module.suffix)
}

pub fn record_type(module: &Module, id: RecordId) -> String {
    format!("struct {}_s{}{}", stem(&module.records[id].name), id.index(), module.suffix)
}

pub fn c_type(kind: Kind) -> String {
    match kind {
        Kind::Bool => "bool".to_owned(),
        Kind::Int(int) => format!("{}int{}_t", if int.signed { "" } else { "u" }, int.bits),
        Kind::Float => "double".to_owned(),
        Kind::Pointer => "void *".to_owned(),
        Kind::Region => "spg_region *".to_owned(),
    }
}

pub fn declaration(kind: Kind, name: &str) -> String {
    let ty = c_type(kind);
    format!("{ty}{}{name}", if ty.ends_with('*') { "" } else { " " })
}

pub fn integer(value: i128) -> String {
    match value {
        _ if value == i64::MIN.into() => "INT64_MIN".to_owned(),
        _ if value > i64::MAX.into() => format!("{value}u"),
        ..0 => format!("({value})"),
        _ => value.to_string(),
    }
}

pub fn float(value: f64) -> String {
    match value {
        _ if !value.is_finite() || value.is_subnormal() || (value == 0.0 && value.is_sign_negative()) => {
            format!("spg_bits_float({:#x}u)", value.to_bits())
        }
        ..0.0 => format!("({value:?})"),
        _ => format!("{value:?}"),
    }
}

/// Escapes are octal, as a hexadecimal one would swallow the digits after it. `?` could start a trigraph.
pub fn string_literal(bytes: &[u8]) -> String {
    let escape = |&byte: &u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b'\n' => "\\n".to_owned(),
        b'\t' => "\\t".to_owned(),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", bytes.iter().map(escape).collect::<String>())
}
