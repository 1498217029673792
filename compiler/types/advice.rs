//! What to write instead, for the type errors that come of a habit from another language.

use super::context::Inference;
use super::table::Ty;
use crate::base::data::Head;
use crate::base::scalar::Scalar;
use crate::base::{Code, Diagnostic, Span};
use crate::names::hir::{Expr, ExprKind};

/// For a `!` before something that is no `ref`.
pub fn instead_of_bang(error: Diagnostic, operand: Option<Head>, whole: Span) -> Diagnostic {
    match operand {
        Some(Head::Scalar(Scalar::Int(_))) => error.help("`!` reads a `ref`; to test a number, write `x == 0`"),
        Some(Head::String | Head::Tuple) => {
            error.help("`!` reads a `ref`; printing needs none: `println(\"sum: \", sum)`")
        }
        Some(Head::BOOL) => error
            .help("`!` reads a `ref`; the opposite of a `Bool` is `not x`")
            .replace(Span { end: whole.start + 1, ..whole }, "not "),
        _ => error.help("`!` reads a `ref`; the opposite of a `Bool` is `not x`, and of a call `not f(x)`"),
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
            (Some(Head::BOOL), Some(Head::Ref)) => "`!x` makes `x` a `ref`; the opposite of a `Bool` is `not x`",
            (_, Some(Head::BOOL)) if self.is_number(found) => "a number is no condition: compare it, as in `x != 0`",
            (Some(found), Some(Head::Tuple)) if found != Head::Tuple => {
                "give all the values in one pair of parentheses: `f(a, b)`"
            }
            (Some(Head::String), None) => {
                "arithmetic takes numbers; `println(a, b)` prints strings in a row, and `std.bytes` joins them"
            }
            _ => return None,
        })
    }

    pub fn not_a_function(&self, function: &Expr, found: Ty, argument: &Expr) -> Diagnostic {
        // More than a space and a parenthesis is most likely the end of a line.
        let is_far = argument.span.start > function.span.end + 2;
        let lead = if is_far { "a `;` seems to be missing, as " } else { "" };
        let error =
            Diagnostic::new(Code::Type, function.span, format!("{lead}`{}` is not a function", self.show(found)))
                .here("this is called")
                .label(argument.span, "with this argument");
        let is_sequence = matches!(self.typing.table.head(found), Some(Head::Array | Head::String));
        let has_number = self.is_number(self.typing.exprs[argument.id]);
        match (&function.kind, &argument.kind) {
            _ if is_far => {
                error.help("if these are two steps, put a `;` between them").insert_after(function.span, ";")
            }
            (ExprKind::NewRegion { size: None, .. }, _) => {
                error.help("write `newrgn` alone, or with a size in square brackets: `newrgn [10]`")
            }
            (ExprKind::Apply(_, first), _) if first.span.end == function.span.end => {
                error.help("all arguments go in one pair of parentheses: `f(a, b)`")
            }
            _ if is_sequence && has_number => error.help("an element of an array is written `a.[i]`"),
            (ExprKind::Construct(..) | ExprKind::Array(_) | ExprKind::FilledArray { .. }, ExprKind::Local(_)) => {
                error.help("write `at` between a value and its region").insert_after(function.span, " at")
            }
            _ => error.help("if these are two steps, put a `;` between them").insert_after(function.span, ";"),
        }
    }
}
