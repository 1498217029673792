//! `p.x` uses the type of `p` where it is known, and else the one record with that field.

use super::advice;
use super::context::Inference;
use super::table::{Node, Ty};
use crate::base::data::{DataId, Head};
use crate::base::{Code, Diagnostic, Span};
use crate::names::hir::{Expr, FieldName};

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Read,
    Write,
}

pub struct FieldUse<'a> {
    record: Ty,
    record_span: Span,
    name: &'a FieldName,
    field: Ty,
    access: Access,
}

impl<'a> Inference<'a> {
    pub fn field(&mut self, record: &'a Expr, name: &'a FieldName, access: Access) -> Ty {
        let field = self.fresh();
        let usage = FieldUse { record: self.infer(record), record_span: record.span, name, field, access };
        if let Some(usage) = self.resolve_field(usage) {
            // Later code may tell which record it is, so no lambda may be generic in it meanwhile.
            for ty in [usage.record, usage.field] {
                self.typing.table.lower_level(ty, 1).ok();
            }
            self.postponed_fields.push(usage);
        }
        field
    }

    /// Gives the use back if its record is still unknown.
    fn resolve_field(&mut self, usage: FieldUse<'a>) -> Option<FieldUse<'a>> {
        let ident = usage.name.ident;
        let ty = match (self.typing.table.resolve(usage.record).1, &usage.name.candidates[..]) {
            (&Node::Applied(Head::Data(id), _), _) if self.program.data[id].is_record => self.field_of(id, &usage),
            (Node::Variable { .. }, &[only]) => self.field_of(only, &usage),
            (Node::Variable { .. }, _) => return Some(usage),
            (Node::Error, _) => self.error,
            (Node::Applied(..) | Node::Link(_), _) => {
                let message =
                    format!("`{}` is not a record, and has no field `{}`", self.show(usage.record), ident.name);
                let error = Diagnostic::new(Code::Type, ident.span, message);
                self.refuse(error.help(advice::instead_of_method(ident.name.as_str())))
            }
        };
        self.expect(ty, usage.field, ident.span);
        None
    }

    fn field_of(&mut self, id: DataId, usage: &FieldUse) -> Ty {
        let ident = usage.name.ident;
        let record = &self.program.data[id];
        let (args, ty) = self.fresh_data(id);
        self.expect(usage.record, ty, usage.record_span);
        let Some(index) = record.field_index(ident.name) else {
            return self.refuse(record.no_such_field(ident.name, ident.span));
        };
        let field = &record.constructors[0].fields[index];
        if usage.access == Access::Write && !field.mutable {
            let error = Diagnostic::new(Code::Type, ident.span, format!("the field `{}` is not `mut`", ident.name));
            self.diagnostics.push(error.label(record.span, format!("declared without `mut {}`", ident.name)));
        }
        self.field_type(&field.ty, &args)
    }

    pub fn resolve_postponed_fields(&mut self) {
        let mut waiting = std::mem::take(&mut self.postponed_fields);
        loop {
            let count = waiting.len();
            waiting = waiting.into_iter().filter_map(|usage| self.resolve_field(usage)).collect();
            if waiting.len() == count {
                break;
            }
        }
        for usage in waiting {
            if matches!(self.typing.table.resolve(usage.record).1, Node::Variable { .. }) {
                let error = self.unknown_record(&usage);
                self.diagnostics.push(error);
            }
            for ty in [usage.record, usage.field] {
                self.expect(ty, self.error, usage.record_span);
            }
        }
    }

    fn unknown_record(&self, usage: &FieldUse) -> Diagnostic {
        let ident = usage.name.ident;
        let names: Vec<String> =
            usage.name.candidates.iter().map(|&id| self.program.data[id].name.to_string()).collect();
        let Some(first) = names.first() else {
            let fields = self.program.data.iter().flat_map(|data| &data.constructors[0].fields);
            return Diagnostic::new(Code::Name, ident.span, format!("no record in scope has a field `{}`", ident.name))
                .help(advice::instead_of_method(ident.name.as_str()))
                .suggest(ident.name.as_str(), fields.filter_map(|field| Some(field.name?.as_str())));
        };
        Diagnostic::new(Code::Type, ident.span, format!("several records have a field `{}`", ident.name))
            .label(usage.record_span, format!("this could be `{}`", names.join("` or `")))
            .help(format!("annotate its type where it is bound, as in `(x: {first})`"))
    }
}
