//! New regions, allocation and copying.

use super::Inference;
use super::unify::Context;
use super::value_size::{copy_size, form_size};
use crate::base::Span;
use crate::base::data::Head;
use crate::ir::demand::Quantity;
use crate::ir::ownership::Ownership;
use crate::ir::{self, Expr, Form, FormKind, Placement, TypeId};
use crate::logic::Size;
use crate::regions::Purpose;
use crate::regions::effect::cost::{Charge, Reason};
use crate::regions::effect::trace::Action;
use crate::regions::effect::{GLOB, Place, Room};
use crate::regions::placed::{Placed, Shape};
use crate::regions::report::{self, Shortfall};
use crate::regions::term::TermKind;

impl Inference<'_> {
    pub(super) fn read_size(&mut self, size: Option<&ir::Size>) {
        size.into_iter().flat_map(ir::Size::reads).for_each(|read| self.read_all([read]));
    }

    pub(super) fn new_region(&mut self, written: &ir::Size, parent: Option<&Expr>, expr: &Expr) -> Placed {
        let parent = parent.map(|parent| self.expr(parent).place);
        self.read_size(Some(written));
        let point = self.point(expr);
        let units = Size::of(point.size.as_ref());
        match self.summaries.purpose {
            Purpose::Check => parent.into_iter().for_each(|parent| self.charge(parent, &units, Reason::Split, expr)),
            Purpose::Measure if point.size.is_some() => self.record(Quantity::Size, &units, expr),
            Purpose::Measure => {}
        }
        let place = self.new_place(expr.span);
        self.emit(TermKind::Fresh { place, size: point.size.clone(), facts: point.facts.clone(), parent }, expr.span);
        self.charge(place, &Size::units(1), Reason::Handle, expr);
        Placed::leaf(TypeId::UNIT, place)
    }

    pub(super) fn borrow(&mut self, room: Room, span: Span) -> Place {
        let place = self.new_place(span);
        self.emit(TermKind::Borrow(place, room), span);
        place
    }

    fn record(&mut self, quantity: Quantity, amount: &Size, expr: &Expr) {
        let (place, amount) = (self.new_place(expr.span), amount.under(&self.point(expr).facts));
        self.emit(TermKind::Record(place, quantity, amount), expr.span);
    }

    fn charge(&mut self, place: Place, amount: &Size, reason: Reason, expr: &Expr) {
        if self.variables.root(place) != GLOB || self.summaries.purpose == Purpose::Measure || self.seen.is_some() {
            self.emit(TermKind::Charge(place, amount.under(&self.point(expr).facts), reason), expr.span);
        }
    }

    fn allocate(&mut self, place: Place, real: Size, declared: Option<&ir::Size>, expr: &Expr) {
        self.read_size(declared);
        let point = self.point(expr);
        if let Some(room) = &point.size {
            let (verdict, charge) = (real.fits(room, &point.facts), Charge::default().resized(real.clone()));
            let shortfall = (!verdict.is_proved()).then_some(Shortfall { room, facts: &point.facts, charge, verdict });
            self.diagnostics.extend(shortfall.map(|shortfall| report::too_big(expr.span, &shortfall)));
        }
        self.charge(place, &declared.map_or(real, |_| Size::of(point.size.as_ref())), Reason::Value, expr);
    }

    pub(super) fn make(&mut self, operands: &[Expr], form: &Form, placement: &Placement, expr: &Expr) -> Placed {
        let target = if let Placement::At { target, .. } = placement { Some(&**target) } else { None };
        let span = expr.span;
        self.with_operands(operands.iter().chain(target), |this, values| {
            let (place, declared) = match placement {
                Placement::Free => (GLOB, None),
                Placement::At { size, .. } => (values[operands.len()].place, Some(size.as_ref())),
                Placement::BesideContent => (values[0].place, Some(None)),
                Placement::Stack => (this.borrow(Room::Stack, span), None),
            };
            if let Some(declared) = declared {
                this.allocate(place, form_size(this.program, form, &this.point(expr).operands), declared, expr);
            }
            this.form(form, place, (operands, values), span).moved_to(place)
        })
    }

    fn form(&mut self, form: &Form, region: Place, operands: (&[Expr], &[Placed]), span: Span) -> Placed {
        let types = &self.program.types;
        let place = if types.is_boxed(form.ty) { region } else { GLOB };
        let parts: Vec<Placed> = form.parts().iter().map(|part| self.form(part, region, operands, span)).collect();
        let (tag, context) = match form.kind {
            FormKind::Operand(index) => return operands.1[index].clone(),
            FormKind::Closure { code: Some(code), .. } => return self.known(code, form.ty, place, span),
            FormKind::Closure { code: None, .. } => return Placed::leaf(form.ty, place),
            FormKind::Parts(..) if types.head(form.ty) == Head::Tuple => {
                return Placed::with_parts(form.ty, place, parts);
            }
            FormKind::Parts(tag, _) => (Some(tag), Context::Field),
            FormKind::FilledArray { length, .. } => {
                self.touch(&operands.1[length], Action::Read, operands.0[length].span);
                (None, Context::Element)
            }
            FormKind::Ref(_) | FormKind::Array(_) => (None, Context::Element),
        };
        let value = self.fresh(form.ty).moved_to(place);
        for (index, (part, written)) in parts.iter().zip(form.parts()).enumerate() {
            let wanted = tag.map_or_else(|| value.parts()[0].clone(), |tag| value.field(types, tag, index));
            let span = if let FormKind::Operand(index) = written.kind { operands.0[index].span } else { span };
            self.unify(part, &wanted, context, span);
        }
        value
    }

    pub(super) fn copy(&mut self, original: &Expr, declared: Option<&ir::Size>, target: &Expr, expr: &Expr) -> Placed {
        self.with_operands([original, target], |this, values| {
            let (value, place, types) = (&values[0], values[1].place, &this.program.types);
            let real = match &value.shape {
                Shape::Known(known) => Size::units(this.summaries.closure_size(known.code)),
                Shape::Function(..) => {
                    this.closure_copies.push((value.ty, expr.span));
                    Size::units(this.summaries.largest_closure(value.ty))
                }
                _ if types.is_boxed(value.ty) => {
                    let original = &this.point(expr).operands[0];
                    let size = |quantity| copy_size(types, value.ty, original, &Ownership::ROOT, quantity, &mut 10_000);
                    if this.summaries.purpose == Purpose::Measure {
                        this.record(Quantity::Objects, &size(Quantity::Objects), expr);
                    }
                    size(Quantity::Content)
                }
                _ => Size::units(types.width(value.ty)),
            };
            this.touch(value, Action::Read, original.span);
            this.allocate(place, real, declared, expr);
            value.moved_to(place)
        })
    }
}
