//! What to write instead, for the type errors that come of a habit from another language.

use super::context::Inference;
use super::table::Ty;
use crate::base::data::Head;
use crate::base::{Code, Diagnostic, Span};
use crate::names::hir::{Expr, ExprKind};

/// For a `!` before something that is no `ref`.
pub fn instead_of_bang(operand: Option<Head>) -> &'static str {
    match operand {
        Some(Head::Int(_)) => "`!` reads a `ref`; to test a number, write `x == 0`",
        Some(Head::String | Head::Tuple) => "`!` reads a `ref`; printing needs none: `println(\"sum: \", sum)`",
        _ => "`!` reads a `ref`; the opposite of a `Bool` is `not x`",
    }
}

pub fn instead_of_method(name: &str) -> String {
    match name {
        "len" | "length" | "size" => "`len(x)` is the length of an array or a string".to_owned(),
        _ => format!("only a record has fields, and there are no methods: a function is called as `{name}(value)`"),
    }
}

impl Inference<'_> {
    pub fn advice(&self, found: Ty, wanted: Ty) -> Option<&'static str> {
        let table = &self.typing.table;
        Some(match (table.head(found), table.head(wanted)) {
            _ if self.is_number(found) && self.is_number(wanted) => {
                "nothing converts implicitly: use a conversion such as `int(x)`, `u8(x)` or `float(x)`"
            }
            (Some(Head::Ref), Some(Head::Ref)) => return None,
            (Some(Head::Ref), _) => "`!cell` reads what a `ref` holds",
            (Some(Head::Bool), Some(Head::Ref)) => "`!x` makes `x` a `ref`; the opposite of a `Bool` is `not x`",
            (_, Some(Head::Bool)) if self.is_number(found) => "a number is no condition: compare it, as in `x != 0`",
            (Some(Head::String), None) => {
                "arithmetic takes numbers; `println(a, b)` prints strings in a row, and `std.bytes` joins them"
            }
            _ => return None,
        })
    }

    pub fn not_a_function(&self, function: &Expr, found: Ty, argument: &Expr) -> Diagnostic {
        let error = Diagnostic::new(Code::Type, function.span, format!("`{}` is not a function", self.show(found)))
            .here("this is called")
            .label(argument.span, "with this argument");
        let is_sequence = matches!(self.typing.table.head(found), Some(Head::Array | Head::String));
        let has_number = self.is_number(self.typing.exprs[argument.id]);
        let gap = Span { start: function.span.end, ..function.span };
        match (&function.kind, &argument.kind) {
            (ExprKind::NewRegion { size: None, .. }, _) if has_number => {
                error.help("a size goes in square brackets, as in `newrgn [10]`")
            }
            _ if is_sequence && has_number => error.help("an element of an array is written `a.[i]`"),
            (ExprKind::Construct(..) | ExprKind::Array(_) | ExprKind::FilledArray { .. }, ExprKind::Local(_)) => {
                error.help("write `at` between a value and its region").replace(gap, " at")
            }
            _ => error.help("if these are two steps, put a `;` between them").replace(gap, ";"),
        }
    }
}
