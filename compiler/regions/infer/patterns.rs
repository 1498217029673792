//! Patterns, and the places that are written in annotations.

use super::Inference;
use super::unify::Context;
use crate::ir::{Annotation, Pattern, PatternKind, WrittenPlace};
use crate::regions::effect::GLOB;
use crate::regions::effect::trace::Action;
use crate::regions::placed::{Placed, Shape};

impl Inference<'_> {
    pub(super) fn pattern(&mut self, pattern: &Pattern, value: Placed) {
        let mut annotated = Vec::new();
        self.take_apart(pattern, value, &mut annotated);
        for (value, places) in annotated {
            self.annotate(&value, places);
        }
    }

    /// Annotations wait, as they may name variables further to the right.
    fn take_apart<'p>(&mut self, pattern: &'p Pattern, value: Placed, annotated: &mut Vec<(Placed, &'p Annotation)>) {
        self.see(pattern.span, None, &value, self.body.next_moment);
        match &pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Bind(var) if self.program.vars[*var].mutable => {
                let fixed = self.fresh(value.ty);
                self.unify(&value, &fixed, Context::Variable, pattern.span);
                self.bind(*var, fixed, pattern.span);
            }
            PatternKind::Bind(var) => self.bind(*var, value, pattern.span),
            PatternKind::Literal(_) => self.touch(&value, Action::Read, pattern.span),
            PatternKind::Parts(tag, parts) => {
                self.touch(&value, Action::Read, pattern.span);
                for (index, part) in parts.iter().enumerate() {
                    self.take_apart(part, value.field(&self.program.types, *tag, index), annotated);
                }
            }
            PatternKind::Annotated(inner, places) => {
                annotated.push((value.clone(), places));
                self.take_apart(inner, value, annotated);
            }
        }
    }

    pub(super) fn annotate(&mut self, value: &Placed, annotation: &Annotation) {
        if let Some(written) = annotation.place {
            let place = match written {
                WrittenPlace::Glob => GLOB,
                WrittenPlace::Of(var) => self.scope[&var].value.place,
            };
            self.unify_places(value.place, place, Context::Annotation, annotation.span);
        }
        if !annotation.parts.is_empty() {
            let general = self.generalised(value, annotation.span);
            let parts =
                if let Shape::Function(_, signature) = &general.shape { &signature[..] } else { general.parts() };
            for (part, places) in parts.iter().zip(&annotation.parts) {
                self.annotate(part, places);
            }
        }
    }
}
