//! Patterns, and the constructors and records that they share with expressions.

use super::globals::{Value, check_distinct};
use super::hir::{Pattern, PatternKind};
use super::scope::Resolver;
use crate::base::data::{DataId, Head};
use crate::base::diagnostic::counted;
use crate::base::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Ident, Path};

fn collect_binders(pattern: &ast::PatternKind, binders: &mut Vec<Ident>) {
    match pattern {
        ast::PatternKind::Wildcard | ast::PatternKind::Literal(_) => {}
        ast::PatternKind::Bind(name) => binders.push(*name),
        ast::PatternKind::Annotated(inner, _) => collect_binders(&inner.kind(), binders),
        ast::PatternKind::Record(_, fields) => {
            for (_, part) in fields {
                collect_binders(&part.kind(), binders);
            }
        }
        ast::PatternKind::Tuple(parts) | ast::PatternKind::Constructor(_, parts) => {
            for part in parts {
                collect_binders(&part.kind(), binders);
            }
        }
    }
}

impl Resolver<'_> {
    /// Binds all variables first, so that an annotation can name the region of a later parameter.
    pub fn pattern(&mut self, pattern: ast::Pattern) -> Pattern {
        let written = pattern.kind();
        let mut binders = Vec::new();
        collect_binders(&written, &mut binders);
        if binders.len() > 1 {
            check_distinct(binders.iter().copied(), self.diagnostics);
        }
        for name in binders {
            self.bind(name);
        }
        self.bound_pattern(written, pattern.span())
    }

    /// That of a `let mut`: a name or `_`, and perhaps its type.
    pub fn mutable_pattern(&mut self, pattern: ast::Pattern) -> Pattern {
        let pattern = self.pattern(pattern);
        if let PatternKind::Bind(local) = pattern.unannotated().kind {
            self.locals[local].mutable = true;
        }
        pattern
    }

    fn bound_patterns<'p>(&mut self, patterns: impl IntoIterator<Item = ast::Pattern<'p>>) -> Vec<Pattern> {
        patterns.into_iter().map(|pattern| self.bound_pattern(pattern.kind(), pattern.span())).collect()
    }

    fn bound_pattern(&mut self, written: ast::PatternKind, span: Span) -> Pattern {
        let kind = match written {
            ast::PatternKind::Wildcard => PatternKind::Wildcard,
            ast::PatternKind::Bind(name) => {
                PatternKind::Bind(self.find_local(name.name).expect("`pattern` has bound it").local)
            }
            ast::PatternKind::Literal(literal) => PatternKind::Literal(literal),
            ast::PatternKind::Tuple(parts) => PatternKind::Tuple(self.bound_patterns(parts)),
            ast::PatternKind::Annotated(inner, ty) => {
                PatternKind::Annotated(Box::new(self.bound_pattern(inner.kind(), inner.span())), self.annotation(ty))
            }
            ast::PatternKind::Constructor(path, parts) => self.constructor_pattern(&path, parts, span),
            ast::PatternKind::Record(path, fields) => self.record_pattern(&path, &fields, span),
        };
        Pattern { kind, span }
    }

    /// A field that it leaves out gets a `_`.
    fn record_pattern(&mut self, path: &Path, fields: &[(Ident, ast::Pattern)], span: Span) -> PatternKind {
        let parts = self.bound_patterns(fields.iter().map(|&(_, part)| part));
        let Some((id, positions)) = self.record_fields(path, fields.iter().map(|&(name, _)| name)) else {
            return PatternKind::Error(parts);
        };
        let declared = self.data[id].constructors[0].fields.iter();
        let mut all: Vec<Pattern> = declared.map(|_| Pattern { kind: PatternKind::Wildcard, span }).collect();
        for (position, part) in positions.into_iter().zip(parts) {
            all[position] = part;
        }
        PatternKind::Constructor(id, 0, all)
    }

    fn constructor_pattern(&mut self, path: &Path, parts: Vec<ast::Pattern>, span: Span) -> PatternKind {
        let mut parts = self.bound_patterns(parts);
        match self.report(self.globals.value(self.file, path)) {
            Some(Some(Value::Constructor(id, tag))) => {
                if self.data[id].constructors[tag].fields.len() == 1 && parts.len() > 1 {
                    parts = vec![Pattern { kind: PatternKind::Tuple(parts), span }];
                }
                if self.has_arity(id, tag, parts.len(), span) {
                    return PatternKind::Constructor(id, tag, parts);
                }
            }
            Some(Some(Value::Item(_))) => {
                let name = path.name.name;
                let error = Diagnostic::new(Code::Name, span, format!("`{name}` is a constant, not a constructor"));
                self.diagnostics.push(error.help(format!("compare with it in a guard: `case x if x == {name}`")));
            }
            Some(None) => self.unknown_value(path),
            None => {}
        }
        PatternKind::Error(parts)
    }

    pub fn has_arity(&mut self, id: DataId, tag: usize, given: usize, span: Span) -> bool {
        let constructor = &self.data[id].constructors[tag];
        let name = constructor.name;
        let wanted = constructor.fields.len();
        if wanted != given {
            let message = format!("`{name}` has {}, but is given {given}", counted(wanted, "field"));
            let fields = if wanted == 0 { String::new() } else { format!("({})", vec!["_"; wanted].join(", ")) };
            self.diagnostics
                .push(Diagnostic::new(Code::Type, span, message).here(format!("expected `{name}{fields}`")));
        }
        wanted == given
    }

    /// The record, and the declared position of each field named.
    pub fn record_fields(
        &mut self,
        path: &Path,
        names: impl Iterator<Item = Ident> + Clone,
    ) -> Option<(DataId, Vec<usize>)> {
        let errors_before = self.diagnostics.len();
        let head = self.report(self.globals.type_name(self.file, path))?.head;
        let id = if let Head::Data(id) = head
            && self.data[id].is_record
        {
            id
        } else {
            let message = format!("`{}` is not a record type", path.name.name);
            self.diagnostics.push(Diagnostic::new(Code::Type, path.span(), message));
            return None;
        };
        check_distinct(names.clone(), self.diagnostics);
        let record = &self.data[id];
        let mut positions = Vec::new();
        for name in names {
            match record.field_index(name.name) {
                Some(position) => positions.push(position),
                None => self.diagnostics.push(record.no_such_field(name.name, name.span)),
            }
        }
        (self.diagnostics.len() == errors_before).then_some((id, positions))
    }
}
