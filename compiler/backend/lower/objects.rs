//! Building values and taking them apart.

use super::layout::{Shape, Storage};
use super::{Lowering, Value};
use crate::backend::lir::{Instr, Kind, Label, Location, Op, Operand};
use crate::base::data::Head;
use crate::ir::{Amount, Expr, Form, FormKind, Placement, Size, TypeId};

/// Where a form's objects go.
#[derive(Clone, Copy)]
pub enum Site {
    Region(Operand),
    Stack,
    /// Only closures without captures.
    Static,
}

impl Lowering<'_> {
    pub(super) fn absent(&mut self, ty: TypeId) -> Value {
        vec![Operand::Absent; self.layouts.of(ty).kinds.len()]
    }

    pub(super) fn recast(&mut self, operand: Operand, from: Kind, to: Kind) -> Operand {
        if from == to || operand == Operand::Absent { operand } else { self.compute(to, Op::Recast(from), &[operand]) }
    }

    pub(super) fn tag_of(&mut self, object: Operand) -> Operand {
        self.compute(Kind::TAG, Op::Query("spg_tag_of"), &[object])
    }

    pub(super) fn immediates_before(&self, ty: TypeId, tag: usize) -> usize {
        self.program.types.constructors(ty)[..tag].iter().filter(|fields| fields.is_empty()).count()
    }

    pub(super) fn require_object(&mut self, ty: TypeId, pointer: Operand, otherwise: Label) {
        if let immediates @ 1.. = self.immediates_before(ty, self.program.types.constructors(ty).len()) {
            let is_object = self.compute(Kind::Bool, Op::IsObject(immediates), &[pointer]);
            self.emit(Instr::JumpUnless(is_object, otherwise));
        }
    }

    /// A flat value without a place.
    pub(super) fn flat(&mut self, ty: TypeId, tag: usize, parts: &[Value]) -> Value {
        let (layout, mut value) = (self.layouts.of(ty), self.absent(ty));
        value[0] = Operand::Glob;
        if layout.fields.len() > 1 {
            value[1] = Operand::Int(tag as i128);
        }
        for ((part, slots), &part_type) in
            parts.iter().zip(&layout.fields[tag]).zip(&self.program.types.constructors(ty)[tag])
        {
            for ((&operand, &slot), &kind) in part.iter().zip(slots).zip(&self.layouts.of(part_type).kinds) {
                value[slot] = self.recast(operand, kind, layout.kinds[slot]);
            }
        }
        value
    }

    pub(super) fn field(&mut self, ty: TypeId, value: &[Operand], tag: usize, index: usize) -> Value {
        if self.program.types.is_boxed(ty) {
            return self.load(Shape::Constructor(ty, tag), value, None, index);
        }
        let (layout, part) = (self.layouts.of(ty), self.layouts.of(self.program.types.constructors(ty)[tag][index]));
        let slots = layout.fields[tag][index].iter().zip(&part.kinds);
        slots.map(|(&slot, &kind)| self.recast(value[slot], layout.kinds[slot], kind)).collect()
    }

    pub(super) fn load(&mut self, shape: Shape, value: &[Operand], index: Option<Operand>, part: usize) -> Value {
        let object = self.layouts.object(&mut self.module, shape);
        let read = |storage: &Storage| match *storage {
            Storage::Home => value[0],
            Storage::Glob => Operand::Glob,
            Storage::Field(field) => {
                let into = self.temporary(self.module.vars[field].kind);
                self.emit(Instr::Load(into, Location { object: value[1], record: object.record, index, field }));
                Operand::Var(into)
            }
        };
        object.parts[part].iter().map(read).collect()
    }

    pub(super) fn store(
        &mut self,
        shape: Shape,
        pointer: Operand,
        index: Option<Operand>,
        part: usize,
        value: &[Operand],
    ) {
        let object = self.layouts.object(&mut self.module, shape);
        for (storage, &operand) in object.parts[part].iter().zip(value) {
            if let Storage::Field(field) = *storage {
                self.emit(Instr::Store(Location { object: pointer, record: object.record, index, field }, operand));
            }
        }
    }

    pub(super) fn new_object(&mut self, shape: Shape, site: Site, parts: &[Value]) -> Operand {
        let (object, into) = (self.layouts.object(&mut self.module, shape), self.temporary(Kind::Pointer));
        let (record, pointer) = (object.record, Operand::Var(into));
        match site {
            Site::Region(region) => {
                self.emit(Instr::Allocate { into, region, record, length: None, has_room: false, cursor: None })
            }
            Site::Stack => self.emit(Instr::AllocateOnStack(into, record)),
            Site::Static => return Operand::StaticClosure(object.tag.map_or(0, |(_, tag)| tag)),
        }
        if let Some((field, tag)) = object.tag {
            self.emit(Instr::Store(
                Location { object: pointer, record, index: None, field },
                Operand::Int(tag as i128),
            ));
        }
        parts.iter().enumerate().for_each(|(index, part)| self.store(shape, pointer, None, index, part));
        pointer
    }

    /// The elements are yet to be stored.
    pub(super) fn new_array(&mut self, ty: TypeId, region: Operand, length: Operand) -> Operand {
        let (record, into) =
            (self.layouts.object(&mut self.module, Shape::Content(ty)).record, self.temporary(Kind::Pointer));
        self.emit(Instr::Allocate { into, region, record, length: Some(length), has_room: false, cursor: None });
        Operand::Var(into)
    }

    fn fill(&mut self, ty: TypeId, array: Operand, length: Operand, element: &[Operand]) {
        let (content, filled, types) = (Shape::Content(ty), self.label("filled"), &self.program.types);
        if types.head(types.args(ty)[0]) == Head::U8 {
            let element_bytes = Operand::SizeOf(self.layouts.object(&mut self.module, content).record);
            let is_long =
                self.compute(Kind::Bool, Op::Command("spg_needs_filling"), &[array, length, element_bytes, element[1]]);
            self.emit(Instr::JumpUnless(is_long, filled));
        }
        self.count(Kind::INT, Operand::Int(0), length, |this, index| {
            this.store(content, array, Some(index), 0, element)
        });
        self.emit(Instr::Label(filled));
    }

    pub(super) fn new_region(&mut self, size: &Size, parent: Option<&Expr>) -> Value {
        let (parent, into) = (parent.map(|parent| self.value(parent)[0]), self.temporary(Kind::Region));
        let size = (!matches!(size, Size::Fixed(Amount::Omega))).then(|| self.wanted_size(size));
        self.emit(Instr::NewRegion { into: Some(into), size, parent, scale: 1 });
        vec![Operand::Var(into)]
    }

    pub(super) fn make(&mut self, operands: &[Expr], form: &Form, placement: &Placement) -> Value {
        let values = self.operands(operands);
        let (site, region, declared) = match placement {
            Placement::Free => (Site::Static, Operand::Glob, None),
            Placement::Stack => (Site::Stack, Operand::NoRoom, None),
            Placement::BesideContent => (Site::Region(values[0][0]), values[0][0], None),
            Placement::At { size, target } => {
                let region = self.value(target)[0];
                (Site::Region(region), region, size.as_ref().map(|size| self.wanted_size(size)))
            }
        };
        if let Site::Region(_) = site {
            let units = declared.unwrap_or_else(|| self.form_units(form, &values));
            self.charge(region, units);
        }
        let mut value = self.form(form, site, region, &values);
        value[0] = region;
        value
    }

    fn form(&mut self, form: &Form, site: Site, region: Operand, operands: &[Value]) -> Value {
        let (ty, content) = (form.ty, Shape::Content(form.ty));
        let parts: Vec<Value> = form.parts().iter().map(|part| self.form(part, site, region, operands)).collect();
        let pointer = match form.kind {
            FormKind::Operand(index) => return operands[index].clone(),
            FormKind::Parts(tag, _) if !self.program.types.is_boxed(ty) => return self.flat(ty, tag, &parts),
            FormKind::Parts(tag, _) if parts.is_empty() => Operand::Immediate(self.immediates_before(ty, tag)),
            FormKind::Parts(tag, _) => self.new_object(Shape::Constructor(ty, tag), site, &parts),
            FormKind::Ref(_) => self.new_object(content, site, &parts),
            FormKind::Array(_) => {
                let array = self.new_array(ty, region, Operand::Int(parts.len() as i128));
                (0..)
                    .zip(&parts)
                    .for_each(|(index, part)| self.store(content, array, Some(Operand::Int(index)), 0, part));
                array
            }
            FormKind::FilledArray { length, .. } => {
                let array = self.new_array(ty, region, operands[length][1]);
                self.fill(ty, array, operands[length][1], &parts[0]);
                array
            }
            FormKind::Closure { site: lambda, code } => {
                code.into_iter().for_each(|code| self.escape(code));
                let captures: Vec<Value> =
                    self.program.sites[lambda].captures.iter().map(|var| self.scope[var].clone()).collect();
                self.new_object(Shape::Closure(lambda), site, &captures)
            }
        };
        vec![region, pointer]
    }
}
