//! New regions, allocation and copying.

use super::Inference;
use super::unify::Context;
use crate::base::data::Head;
use crate::base::diagnostic::counted;
use crate::base::{Code, Diagnostic, Span};
use crate::ir::ownership::{Owner, Ownership};
use crate::ir::{Amount, Expr, Form, FormKind, Placement, TypeId, Types, units};
use crate::regions::effect::cost::Reason;
use crate::regions::effect::trace::Action;
use crate::regions::effect::{GLOB, Place};
use crate::regions::placed::{Placed, Shape};
use crate::regions::term::TermKind;

/// The most that a copy puts in its region for a value of this type, beyond the value's width.
fn copy_size(types: &Types, ty: TypeId, ownership: &Ownership, steps: &mut u32) -> Amount {
    *steps = steps.saturating_sub(1);
    let is_boxed = types.is_boxed(ty);
    if !ownership.reaches_home() || (is_boxed && ownership.place != Owner::Home) {
        return Amount::ZERO;
    }
    if *steps == 0 || types.head(ty) == Head::Array || types.declaration(ty).is_some_and(|data| data.is_recursive) {
        return Amount::Omega;
    }
    if let (Head::Ref, &[content]) = (types.head(ty), types.args(ty)) {
        return Amount::Units(types.width(content)) + copy_size(types, content, &ownership.arg(0), steps);
    }
    let constructor = |(tag, fields): (usize, &Vec<TypeId>)| {
        let own = Amount::Units(if is_boxed { units::constructor(types, ty, tag) } else { 0 });
        let fields = fields.iter().enumerate();
        fields.fold(own, |sum, (index, &field)| {
            sum + copy_size(types, field, &ownership.field(types, ty, tag, index), steps)
        })
    };
    types.constructors(ty).iter().enumerate().map(constructor).max().unwrap_or(Amount::ZERO)
}

impl Inference<'_> {
    pub(super) fn new_region(&mut self, size: Amount, parent: Option<&Expr>, span: Span) -> Placed {
        let parent = parent.map(|parent| self.expr(parent).place);
        parent.into_iter().for_each(|parent| self.charge(parent, size, Reason::Split, span));
        let place = self.new_place(span);
        self.emit(TermKind::Fresh { place, size, parent }, span);
        self.charge(place, Amount::ONE, Reason::Handle, span);
        Placed::leaf(TypeId::UNIT, place)
    }

    fn charge(&mut self, place: Place, amount: Amount, reason: Reason, span: Span) {
        if self.variables.root(place) != GLOB {
            self.emit(TermKind::Charge(place, amount, reason), span);
        }
    }

    fn allocate(&mut self, place: Place, real: Amount, declared: Option<Amount>, span: Span) {
        if let Some(declared) = declared.filter(|&declared| declared < real) {
            let message = format!("this value does not fit in the {} declared for it", counted(declared, "unit"));
            let error = Diagnostic::new(Code::ValueTooBig, span, message);
            self.diagnostics.push(match real {
                Amount::Omega => error.here("its size is not known at compile time").help("leave the size out"),
                _ => error
                    .here(format!("it takes {}", counted(real, "unit")))
                    .help(format!("write `[{real}]`, or leave the size out")),
            });
        }
        let reason = if declared.is_none() && real == Amount::Omega { Reason::Unknown } else { Reason::Value };
        self.charge(place, declared.unwrap_or(real), reason, span);
    }

    pub(super) fn make(&mut self, operands: &[Expr], form: &Form, placement: &Placement, span: Span) -> Placed {
        let target = if let Placement::At { target, .. } = placement { Some(&**target) } else { None };
        self.with_operands(operands.iter().chain(target), |this, values| {
            let (place, declared) = match placement {
                Placement::Free => (GLOB, None),
                Placement::At { size, .. } => (values[operands.len()].place, Some(*size)),
                Placement::BesideContent => (values[0].place, Some(None)),
                Placement::Stack => {
                    let place = this.new_place(span);
                    this.emit(TermKind::StackClosure(place), span);
                    (place, None)
                }
            };
            if let Some(declared) = declared {
                let real =
                    units::flat_part(&this.program.types, form.ty) + units::objects(this.program, form, operands);
                this.allocate(place, real, declared, span);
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

    pub(super) fn copy(&mut self, original: &Expr, declared: Option<Amount>, target: &Expr, span: Span) -> Placed {
        self.with_operands([original, target], |this, values| {
            let (value, place, types) = (&values[0], values[1].place, &this.program.types);
            let real = match &value.shape {
                Shape::Known(known) => Amount::Units(this.summaries.closure_size(known.code)),
                Shape::Function(..) => {
                    this.closure_copies.push((value.ty, span));
                    Amount::Units(this.summaries.largest_closure(value.ty))
                }
                _ if types.is_boxed(value.ty) => copy_size(types, value.ty, &Ownership::ROOT, &mut 10_000),
                _ => Amount::Units(types.width(value.ty)),
            };
            this.touch(value, Action::Read, original.span);
            this.allocate(place, real, declared, span);
            value.moved_to(place)
        })
    }
}
