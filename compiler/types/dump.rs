//! What inference found, as text.

use super::Typing;
use crate::base::FileId;
use crate::names::hir::Program;
use std::fmt::Write;

/// A line for each function and constant of the file, in the order written. The letters stand for any type.
pub fn dump(program: &Program, typing: &Typing, file: FileId) -> String {
    let mut text = String::new();
    for (item, scheme) in program.items.iter().zip(&typing.items).filter(|(item, _)| item.file == file) {
        let keyword = if item.is_const { "const" } else { "fun" };
        // A constant is inferred as a function of `()`.
        let result = typing.table.args(scheme.ty).get(1).copied().filter(|_| item.is_const);
        let ty = typing.table.show_whole(result.unwrap_or(scheme.ty), &program.data);
        let remark = if item.broken { "  // has an error" } else { "" };
        _ = writeln!(text, "{keyword} {} : {ty}{remark}", item.name);
    }
    text
}
