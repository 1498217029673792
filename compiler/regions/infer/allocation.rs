//! New regions, allocation and copying (rule S1).

use super::unify::Context;
use super::value_size::{copy_size, form_size};
use super::{ClosureCopy, Extent, Inference};
use crate::base::Span;
use crate::base::data::Head;
use crate::ir::demand::Quantity;
use crate::ir::ownership::copy_leaves_part_behind;
use crate::ir::{self, Expr, Form, FormKind, Placement, TypeId};
use crate::logic::Size;
use crate::regions::Purpose;
use crate::regions::effect::cost::{Charge, Reason};
use crate::regions::effect::trace::Action;
use crate::regions::effect::{GLOB, Place, Room};
use crate::regions::placed::{Placed, Shape};
use crate::regions::report::{self, Shortfall};
use crate::regions::term::Act;

/// What one `Make` builds from.
struct Making<'m> {
    operands: &'m [Expr],
    values: &'m [Placed],
    /// That of its boxed parts.
    region: Place,
    span: Span,
}

impl Inference<'_> {
    fn measures(&self) -> bool {
        self.summaries.purpose == Purpose::Measure
    }

    pub(super) fn read_size(&mut self, size: &ir::Size) {
        for read in size.reads() {
            self.read_all([read]);
        }
    }

    pub(super) fn new_region(&mut self, written: &ir::Size, parent: Option<&Expr>, expr: &Expr) -> Placed {
        let parent = parent.map(|parent| self.expr(parent).place);
        self.read_size(written);
        let point = self.point(expr);
        let units = Size::of(point.size.as_ref());
        if self.measures() {
            if point.size.is_some() {
                self.record(Quantity::Size, &units, expr);
            }
        } else if let Some(parent) = parent {
            self.charge(parent, &units, Reason::Split, expr);
        }
        let place = self.new_place(expr.span);
        self.act(Act::Fresh { place, size: point.size.clone(), facts: point.facts.clone(), parent }, expr.span);
        self.charge(place, &Size::units(1), Reason::Handle, expr);
        Placed::leaf(TypeId::UNIT, place)
    }

    pub(super) fn borrow(&mut self, room: Room, span: Span) -> Place {
        let place = self.new_place(span);
        self.act(Act::Borrow(place, room), span);
        place
    }

    fn record(&mut self, quantity: Quantity, amount: &Size, expr: &Expr) {
        let place = self.new_place(expr.span);
        self.act(Act::Record(place, quantity, amount.under(&self.point(expr).facts)), expr.span);
    }

    fn charge(&mut self, place: Place, amount: &Size, reason: Reason, expr: &Expr) {
        if !self.is_glob(place) || self.measures() || self.extent == Extent::Inspection {
            self.act(Act::Charge(place, amount.under(&self.point(expr).facts), reason), expr.span);
        }
    }

    fn allocate(&mut self, place: Place, real: Size, declared: Option<&ir::Size>, expr: &Expr) {
        let Some(declared) = declared else { return self.charge(place, &real, Reason::Value, expr) };
        self.read_size(declared);
        let point = self.point(expr);
        if let Some(room) = &point.size {
            let verdict = real.fits(room, &point.facts);
            if !verdict.is_proved() {
                let shortfall =
                    Shortfall { room, facts: &point.facts, charge: Charge::default().resized(real), verdict };
                self.findings.diagnostics.push(report::too_big(expr.span, &shortfall));
            }
        }
        self.charge(place, &Size::of(point.size.as_ref()), Reason::Value, expr);
    }

    pub(super) fn make(&mut self, operands: &[Expr], form: &Form, placement: &Placement, expr: &Expr) -> Placed {
        let target = if let Placement::At { target, .. } = placement { Some(&**target) } else { None };
        self.with_operands(operands.iter().chain(target), |this, values| {
            let allocate = |this: &mut Self, place: Place, declared: Option<&ir::Size>| {
                this.allocate(place, form_size(this.program, form, &this.point(expr).operands), declared, expr);
                place
            };
            let region = match placement {
                Placement::Free => GLOB,
                Placement::At { size, .. } => allocate(this, values[operands.len()].place, size.as_ref()),
                Placement::BesideContent => allocate(this, values[0].place, None),
                Placement::Stack => this.borrow(Room::Stack, expr.span),
            };
            this.form(form, &Making { operands, values, region, span: expr.span }).moved_to(region)
        })
    }

    fn form(&mut self, form: &Form, making: &Making) -> Placed {
        let types = &self.program.types;
        let place = if types.is_boxed(form.ty) { making.region } else { GLOB };
        let parts: Vec<Placed> = form.parts().iter().map(|part| self.form(part, making)).collect();
        let tag = match form.kind {
            FormKind::Operand(index) => return making.values[index].clone(),
            FormKind::Closure { code: Some(code), .. } => return self.known(code, form.ty, place, making.span),
            FormKind::Closure { code: None, .. } => return Placed::leaf(form.ty, place),
            FormKind::Parts(..) if types.head(form.ty) == Head::Tuple => {
                return Placed::with_parts(form.ty, place, parts);
            }
            FormKind::Parts(tag, _) => Some(tag),
            FormKind::FilledArray { length, .. } => {
                self.touch(&making.values[length], Action::Read, making.operands[length].span);
                None
            }
            FormKind::Ref(_) | FormKind::Array(_) => None,
        };
        let value = self.fresh(form.ty).moved_to(place);
        for (index, (part, written)) in parts.iter().zip(form.parts()).enumerate() {
            let span =
                if let FormKind::Operand(index) = written.kind { making.operands[index].span } else { making.span };
            match tag {
                Some(tag) => self.unify(part, &value.field(types, tag, index), Context::Field, span),
                None => self.unify(part, &value.parts()[0], Context::Element, span),
            }
        }
        value
    }

    /// Rule R8: the copy has a new place, so nothing in its type or its effect may be left in the old one.
    pub(super) fn copy(&mut self, original: &Expr, declared: Option<&ir::Size>, target: &Expr, expr: &Expr) -> Placed {
        self.with_operands([original, target], |this, values| {
            let value = &values[0];
            let place = values[1].place;
            let types = &this.program.types;
            if let Shape::Function(..) = value.shape {
                this.findings.closure_copies.push(ClosureCopy { ty: value.ty, span: expr.span });
            } else if types.is_boxed(value.ty) && copy_leaves_part_behind(types, value.ty) {
                this.findings.diagnostics.push(report::uncopyable(&types.show(value.ty), original.span));
            }
            let real = this.size_of_copy(value, expr);
            this.touch(value, Action::Read, original.span);
            this.allocate(place, real, declared, expr);
            value.moved_to(place)
        })
    }

    fn size_of_copy(&mut self, value: &Placed, expr: &Expr) -> Size {
        let types = &self.program.types;
        match &value.shape {
            Shape::Known(known) => Size::units(self.summaries.closure_size(known.code)),
            Shape::Function(..) => Size::units(self.summaries.largest_closure(value.ty)),
            Shape::Leaf | Shape::Parts(_) if types.is_boxed(value.ty) => {
                let original = &self.point(expr).operands[0];
                if self.measures() {
                    self.record(Quantity::Objects, &copy_size(types, value.ty, original, Quantity::Objects), expr);
                }
                copy_size(types, value.ty, original, Quantity::Content)
            }
            Shape::Leaf | Shape::Parts(_) => Size::units(types.width(value.ty)),
        }
    }
}
