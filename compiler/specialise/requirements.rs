//! What the generic operations ask of a concrete type.

use super::exports::CROSSING;
use super::instance::Instance;
use crate::base::data::Head;
use crate::base::{Code, Diagnostic, Span};
use crate::ir::foreign::{crosses, is_scalar};
use crate::ir::{Expr, TypeId, Types};

fn unprintable_part(types: &Types, ty: TypeId) -> Option<TypeId> {
    match types.head(ty) {
        Head::Tuple => types.args(ty).iter().find_map(|&part| unprintable_part(types, part)),
        Head::Array if matches!(types.head(types.args(ty)[0]), Head::U8 | Head::Opaque(_)) => None,
        Head::Array | Head::Ref | Head::Function | Head::Data(_) | Head::Environment => Some(ty),
        Head::Unit | Head::Scalar(_) | Head::String | Head::Opaque(_) => None,
    }
}

impl Instance<'_, '_> {
    fn refuse_type(&mut self, span: Span, message: String, help: &str) {
        self.refuse_for_instance(Diagnostic::new(Code::Type, span, message).help(help));
    }

    pub fn refuse_for_instance(&mut self, error: Diagnostic) {
        self.refuse(match self.job.needed_at {
            Some(needed_at) => error.label(needed_at, "for the types of this use"),
            None => error,
        });
    }

    pub fn require_printable(&mut self, ty: TypeId, span: Span) {
        if let Some(part) = unprintable_part(self.types(), ty) {
            let help = if self.types().head(part) == Head::Ref {
                "`!cell` reads what a `ref` holds"
            } else {
                "`print` takes numbers, `Bool`, `String`, `Array U8` and tuples of them: print the parts"
            };
            self.refuse_type(span, format!("`{}` cannot be printed", self.types().show(part)), help);
        }
    }

    pub fn require_equality(&mut self, ty: TypeId, span: Span) {
        let types = self.types();
        let has_identity =
            |part: TypeId| types.head(part) == Head::Ref || types.declaration(part).is_some_and(|d| d.is_mutable);
        if let Some(part) = types.find_leaf(ty, |part| types.is_boxed(part) && !has_identity(part)) {
            let help = if types.head(part) == Head::Array {
                "use `array.equal` from `std.array`, or `bytes.equal` from `std.bytes`"
            } else if types.head(part) == Head::Function {
                "compare something that tells the functions apart"
            } else {
                "take it apart with `match`; for lists, use `list.equal` from `std.list`"
            };
            self.refuse_type(span, format!("`{}` cannot be compared with `==`", types.show(part)), help);
        }
    }

    pub fn require_order(&mut self, ty: TypeId, span: Span) {
        let head = self.types().head(ty);
        if !head.is_number() && !matches!(head, Head::String | Head::Opaque(_)) {
            let help = "only numbers and strings have an order; for `Array U8`, use `bytes.compare` from `std.bytes`";
            self.refuse_type(span, format!("`{}` has no order", self.types().show(ty)), help);
        }
    }

    pub fn require_c_types(&mut self, args: &[Expr], result: TypeId, span: Span) {
        let types = self.types();
        let refusal = |span: Span, message: String| Diagnostic::new(Code::Type, span, message);
        let error = match args.iter().find(|arg| !crosses(types, arg.ty)) {
            _ if !self.job.substitution.is_empty() => refusal(span, "an `extern fun` cannot be polymorphic".to_owned()),
            Some(arg) => refusal(arg.span, format!("C cannot take a `{}`", types.show(arg.ty))).note(CROSSING),
            None if result == TypeId::UNIT || is_scalar(types, result) => return,
            None => refusal(span, format!("a C function cannot give a `{}`", types.show(result)))
                .note("it can give an integer, a `Bool` or a `Float`")
                .help("let it write into an array"),
        };
        self.refuse(error);
    }
}
