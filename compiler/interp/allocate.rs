//! Building values in regions, and the interpreter's own count of what they cost.

use super::machine::Machine;
use super::store::out_of_memory;
use super::value::{GLOB, RegionName, Value};
use super::{Step, fault, trap};
use crate::base::Code;
use crate::base::scalar::{FloatType, Scalar};
use crate::ir::{Amount, Form, FormKind, Placement, SiteId, TypeId};
use std::iter;

/// Filling or copying this many takes about as long as a call.
pub const CELLS_PER_STEP: u64 = 16;

/// Where on the stack a form finds its operands, and the captures of its next closure.
struct Inputs {
    operands: usize,
    captures: usize,
}

impl Machine<'_> {
    pub fn width(&mut self, ty: TypeId) -> u64 {
        let types = &self.program.types;
        if !types.is_flat_compound(ty) {
            return 1;
        }
        if let Some(&known) = self.widths.get(&ty) {
            return known;
        }
        let constructors = types.constructors(ty);
        let widest = constructors.iter().map(|fields| self.widths_of(fields.iter().copied())).max().unwrap_or(0);
        let width = (widest + u64::from(constructors.len() > 1)).max(1);
        self.widths.insert(ty, width);
        width
    }

    fn widths_of(&mut self, types: impl Iterator<Item = TypeId>) -> u64 {
        types.map(|ty| self.width(ty)).sum()
    }

    pub fn constructor_size(&mut self, ty: TypeId, tag: usize) -> u64 {
        let constructors = self.program.types.constructors(ty);
        let has_rival = || constructors.iter().enumerate().any(|(other, fields)| other != tag && !fields.is_empty());
        match &constructors[tag][..] {
            [] => 0,
            fields => self.widths_of(fields.iter().copied()) + u64::from(has_rival()),
        }
    }

    pub fn array_size(&mut self, ty: TypeId, length: u64) -> u64 {
        let element = self.program.types.args(ty)[0];
        let content = match self.program.types.head(element).scalar() {
            Some(Scalar::Int(int)) => length.div_ceil(64 / u64::from(int.bits)),
            Some(Scalar::Bool | Scalar::Float(FloatType::F64)) => length,
            None => length.saturating_mul(self.width(element)),
        };
        content.saturating_add(1)
    }

    pub fn closure_size(&mut self, site: SiteId) -> u64 {
        let program = self.program;
        1 + self.widths_of(program.sites[site].captures.iter().map(|&var| program.vars[var].ty))
    }

    fn filled_length(&self, operand: usize) -> Step<u64> {
        let length = &self.stack[operand];
        self.store.touch(length.region)?;
        u64::try_from(length.bits()).or_else(|_| trap(format!("out-of-bounds: length {}", length.bits())))
    }

    /// The size of the boxed objects in a form.
    fn boxed_size(&mut self, form: &Form, operands: usize) -> Step<u64> {
        let own = match &form.kind {
            FormKind::Parts(tag, _) if self.program.types.is_boxed(form.ty) => self.constructor_size(form.ty, *tag),
            FormKind::Operand(_) | FormKind::Parts(..) => 0,
            FormKind::Ref(content) => self.width(content.ty),
            FormKind::Array(elements) => self.array_size(form.ty, elements.len() as u64),
            FormKind::FilledArray { length, .. } => self.array_size(form.ty, self.filled_length(operands + length)?),
            FormKind::Closure { site, .. } => self.closure_size(*site),
        };
        form.parts().iter().try_fold(own, |sum, part| Ok(sum.saturating_add(self.boxed_size(part, operands)?)))
    }

    pub fn pay(&mut self, region: RegionName, real: u64, declared: Option<Amount>) -> Step {
        match declared {
            Some(Amount::Units(declared)) if declared < real => {
                fault(Code::ValueTooBig, format!("a value of size {real} is declared as {declared}"))
            }
            _ => self.store.charge(region, declared.unwrap_or(Amount::Units(real)), self.span()),
        }
    }

    pub fn make(&mut self, form: &Form, placement: &Placement, operands: usize, captures: usize) -> Step<Value> {
        let mut declared = None;
        let region = match placement {
            Placement::Free => GLOB,
            Placement::Stack => self.store.open_stack_region()?,
            Placement::At { size, .. } => {
                declared = size.as_ref().map(|size| self.wanted_size(size)).transpose()?;
                self.read()?.region
            }
            Placement::BesideContent => self.stack[self.top - 1].region,
        };
        let first = self.top - captures - operands;
        match placement {
            Placement::Free | Placement::Stack => {}
            Placement::At { .. } | Placement::BesideContent => {
                let flat = if self.program.types.is_boxed(form.ty) { 0 } else { self.width(form.ty) };
                let real = self.boxed_size(form, first)?.saturating_add(flat);
                self.pay(region, real, declared)?;
            }
        }
        let value = self.build(form, region, &mut Inputs { operands: first, captures: first + operands })?;
        Ok(Value { region, ..value })
    }

    fn build(&mut self, form: &Form, region: RegionName, inputs: &mut Inputs) -> Step<Value> {
        let first = self.parts.len();
        for part in form.parts() {
            // Most parts are operands, which need no call.
            let value = if let FormKind::Operand(index) = part.kind {
                self.stack[inputs.operands + index].clone()
            } else {
                self.build(part, region, inputs)?
            };
            self.parts.push(value);
        }
        let tag = match form.kind {
            FormKind::Operand(index) => return Ok(self.stack[inputs.operands + index].clone()),
            FormKind::Parts(tag, _) if !self.program.types.is_boxed(form.ty) => {
                return Ok(Value::flat(tag, self.parts.drain(first..).collect()));
            }
            FormKind::Parts(tag, _) => tag,
            FormKind::Ref(_) => 0,
            FormKind::Array(_) => {
                self.parts.insert(first, Value::int(form.parts().len() as i64));
                0
            }
            FormKind::FilledArray { length, .. } => {
                let length = usize::try_from(self.filled_length(inputs.operands + length)?).map_err(out_of_memory)?;
                self.spend(length as u64 / CELLS_PER_STEP)?;
                let cells =
                    iter::once(Value::int(length as i64)).chain(iter::repeat_n(self.parts.remove(first), length));
                return self.store.put(region, 0, length + 1, cells);
            }
            FormKind::Closure { site, code } => {
                let count = self.program.sites[site].captures.len();
                self.parts.extend_from_slice(&self.stack[inputs.captures..][..count]);
                inputs.captures += count;
                code.unwrap_or_default().index()
            }
        };
        self.store.put(region, tag, self.parts.len() - first, self.parts.drain(first..))
    }
}
