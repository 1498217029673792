//! The types of literals and patterns.

use super::context::Inference;
use super::exhaustive::Coverage;
use super::table::{Class, Ty};
use crate::base::Span;
use crate::base::data::Head;
use crate::base::operator::Literal;
use crate::names::hir::{Pattern, PatternKind};

impl<'a> Inference<'a> {
    pub fn literal(&mut self, literal: &Literal, span: Span) -> Ty {
        match literal {
            Literal::Unit => self.simple(Head::Unit),
            Literal::Bool(_) => self.simple(Head::BOOL),
            Literal::Float(_) => self.simple(Head::FLOAT),
            Literal::String(_) => self.simple(Head::String),
            Literal::Int(value) => {
                let ty = self.fresh_number(Class::Integer);
                self.literals.push((*value, ty, span));
                ty
            }
        }
    }

    /// A pattern of a `let` or a parameter, which must match every value.
    pub fn irrefutable(&mut self, pattern: &'a Pattern, ty: Ty) {
        self.pattern(pattern, ty);
        if !matches!(pattern.unannotated().kind, PatternKind::Bind(_) | PatternKind::Wildcard) {
            self.coverage.push(Coverage { patterns: vec![pattern], span: pattern.span, is_match: false });
        }
    }

    pub fn pattern(&mut self, pattern: &Pattern, ty: Ty) {
        match &pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Bind(local) => self.typing.locals[*local].ty = ty,
            PatternKind::Literal(literal) => {
                let own = self.literal(literal, pattern.span);
                self.expect(own, ty, pattern.span);
            }
            PatternKind::Error(parts) => {
                self.expect(self.error, ty, pattern.span);
                self.parts(parts, vec![self.error; parts.len()]);
            }
            PatternKind::Annotated(inner, annotation) => {
                let written = self.annotation(annotation);
                self.expect(written, ty, pattern.span);
                self.pattern(inner, written);
            }
            PatternKind::Tuple(parts) => {
                let types: Vec<Ty> = parts.iter().map(|_| self.fresh()).collect();
                let tuple = self.applied(Head::Tuple, &types);
                self.expect(tuple, ty, pattern.span);
                self.parts(parts, types);
            }
            PatternKind::Constructor(id, tag, parts) => {
                let (args, data) = self.fresh_data(*id);
                let fields = &self.program.data[*id].constructors[*tag].fields;
                let types = fields.iter().map(|field| self.field_type(&field.ty, &args)).collect();
                self.expect(data, ty, pattern.span);
                self.parts(parts, types);
            }
        }
    }

    fn parts(&mut self, parts: &[Pattern], types: Vec<Ty>) {
        for (part, ty) in parts.iter().zip(types) {
            self.pattern(part, ty);
        }
    }
}
