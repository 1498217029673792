//! `copy`. A deep copy clones each object once and mends its contents later, so it takes no stack for a long list.

use super::layout::Shape;
use super::objects::Site;
use super::{Lowering, Routine, Value};
use crate::backend::lir::{Instr, Kind, Op, Operand, Position};
use crate::base::HashSet;
use crate::base::data::Head;
use crate::ir::ownership::{Owner, Ownership};
use crate::ir::{Expr, Size, TypeId, Types};

/// The parts of each constructor of a boxed type that lead to more objects to copy, with their positions.
fn owned_parts(types: &Types, ty: TypeId, ownership: &Ownership) -> Vec<Vec<(usize, TypeId, Ownership)>> {
    let mut constructors: Vec<Vec<(usize, TypeId, Ownership)>> = match types.head(ty) {
        Head::Ref | Head::Array => vec![vec![(0, types.args(ty)[0], ownership.arg(0))]],
        Head::Unit | Head::Scalar(_) | Head::String | Head::Function | Head::Environment | Head::Opaque(_) => {
            Vec::new()
        }
        Head::Tuple | Head::Data(_) => (types.constructors(ty).iter().enumerate())
            .map(|(tag, fields)| {
                (0..).zip(fields).map(|(at, &field)| (at, field, ownership.field(types, ty, tag, at))).collect()
            })
            .collect(),
    };
    constructors.iter_mut().for_each(|parts| parts.retain(|(_, _, part)| part.reaches_home()));
    constructors
}

impl Lowering<'_> {
    pub(super) fn copy(&mut self, original: &Expr, size: Option<&Size>, target: &Expr) -> Value {
        let (ty, types) = (original.ty, &self.program.types);
        let mut values = self.operands([original, target]);
        let (region, mut value) = (values[1][0], values.swap_remove(0));
        let declared = size.map(|size| self.wanted_size(size));
        if !types.is_boxed(ty) {
            self.charge(region, declared.unwrap_or(Operand::Int(types.width(ty).into())));
            value[0] = region;
            return value;
        }
        let before = declared.map(|units| (self.compute(Kind::WORD, Op::Count("spg_room"), &[region]), units));
        let copy = self.copy_objects(ty, [value[0], value[1], region]);
        // Each object has been charged on its own, and the declared size takes the place of that.
        if let Some((room, units)) = before {
            self.perform(Op::Count("spg_set_room"), &[region, room]);
            self.charge(region, units);
        }
        vec![region, copy]
    }

    fn copy_objects(&mut self, ty: TypeId, args: [Operand; 3]) -> Operand {
        if owned_parts(&self.program.types, ty, &Ownership::ROOT).iter().all(Vec::is_empty) {
            return self.invoke(Routine::Clone(ty), args.into(), Position::Inner)[1];
        }
        self.plan_copy(ty, Ownership::ROOT);
        let copy = self.invoke(Routine::Relocate(ty, Ownership::ROOT), args.into(), Position::Inner)[1];
        self.invoke(Routine::FinishCopy, vec![args[2]], Position::Inner);
        copy
    }

    /// Lists every way in which a copy of this value can meet an object.
    fn plan_copy(&mut self, ty: TypeId, ownership: Ownership) {
        let types = &self.program.types;
        let (mut pending, mut seen) = (vec![(ty, ownership)], HashSet::default());
        while let Some(plan) = pending.pop() {
            let is_object = types.is_boxed(plan.0);
            if (is_object && plan.1.place != Owner::Home) || !seen.insert(plan.clone()) {
                continue;
            }
            pending.extend(
                owned_parts(types, plan.0, &plan.1).into_iter().flatten().map(|(_, ty, part)| (ty, part.for_copy())),
            );
            if is_object && !self.copy_plans.contains(&plan) {
                self.copy_plans.push(plan);
            }
        }
    }

    /// Runs `arm` with the shape of a boxed declared value that is an object, and its constructor.
    fn switch_on_object(&mut self, ty: TypeId, pointer: Operand, mut arm: impl FnMut(&mut Self, usize)) {
        let constructors = self.program.types.constructors(ty);
        let tags: Vec<usize> = (0..constructors.len()).filter(|&tag| !constructors[tag].is_empty()).collect();
        let tag = self.tag_of(pointer);
        self.switch(tag, &tags, |this, index| arm(this, tags[index]));
    }

    pub(super) fn clone_routine(&mut self, ty: TypeId, params: &[Operand]) {
        let (original, region, program) = (&params[..2], params[2], self.program);
        let clone = |this: &mut Self, shape: Shape, count: usize| {
            let parts: Vec<Value> = (0..count).map(|part| this.load(shape, original, None, part)).collect();
            let record = this.layouts.object(&mut this.module, shape).record;
            this.charge(region, Operand::Int((this.module.records[record].charged_bytes / 8).into()));
            let copy = this.new_object(shape, Site::Region(region), &parts);
            this.emit(Instr::Return(vec![region, copy]));
        };
        let unchanged = self.label("unchanged");
        match program.types.head(ty) {
            Head::Ref => clone(self, Shape::Content(ty), 1),
            Head::Array => {
                let length = self.length(ty, original[1]);
                let units = self.array_units(ty, length);
                self.charge(region, units);
                let copy = self.new_array(ty, region, length);
                self.count(Kind::INT, Operand::Int(0), length, |this, index| {
                    let element = this.load(Shape::Content(ty), original, Some(index), 0);
                    this.store(Shape::Content(ty), copy, Some(index), 0, &element);
                });
                self.emit(Instr::Return(vec![region, copy]));
            }
            // A top-level function's closure is static, and outlives any region as it is.
            Head::Function => {
                self.switch_on_closure(ty, original[1], |this, function| match program.functions[function].site {
                    Some(site) => clone(this, Shape::Closure(site), program.sites[site].captures.len()),
                    None => this.charge(region, Operand::Int(1)),
                })
            }
            Head::Unit | Head::Scalar(_) | Head::String | Head::Tuple | Head::Environment | Head::Opaque(_) => {
                unreachable!("it is boxed, and a program can name its type")
            }
            Head::Data(_) => {
                self.require_object(ty, original[1], unchanged);
                self.switch_on_object(ty, original[1], |this, tag| {
                    clone(this, Shape::Constructor(ty, tag), program.types.constructors(ty)[tag].len());
                });
            }
        }
        self.emit(Instr::Label(unchanged));
        self.emit(Instr::Return(vec![region, original[1]]));
    }

    fn relocate(&mut self, ty: TypeId, ownership: &Ownership, mut value: Value, region: Operand) -> Value {
        if !ownership.reaches_home() || (self.program.types.is_boxed(ty) && ownership.place != Owner::Home) {
            return value;
        }
        value.push(region);
        self.invoke(Routine::Relocate(ty, ownership.for_copy()), value, Position::Inner)
    }

    pub(super) fn relocate_routine(&mut self, ty: TypeId, ownership: &Ownership, params: &[Operand]) {
        let (value, region, types) = (&params[..params.len() - 1], params[params.len() - 1], &self.program.types);
        let place = if ownership.place == Owner::Home { region } else { value[0] };
        if types.is_flat_compound(ty) {
            return self.switch_on_flat(ty, value, |this, tag| {
                let parts = types.constructors(ty)[tag].iter().enumerate().map(|(index, &field)| {
                    let part = this.field(ty, value, tag, index);
                    this.relocate(field, &ownership.field(types, ty, tag, index), part, region)
                });
                let parts: Vec<Value> = parts.collect();
                let mut result = this.flat(ty, tag, &parts);
                result[0] = place;
                this.emit(Instr::Return(result));
            });
        }
        let unchanged = self.label("unchanged");
        if let Some(plan) = self.copy_plans.iter().position(|plan| plan.0 == ty && plan.1 == *ownership) {
            let (plan, is_new) = (Operand::Int(plan as i128), self.label("new"));
            self.require_object(ty, value[1], unchanged);
            let known = self.compute(Kind::Pointer, Op::Query("spg_copy_find"), &[value[1], plan]);
            let is_known = self.compute(Kind::Bool, Op::IsObject(1), &[known]);
            self.emit(Instr::JumpUnless(is_known, is_new));
            self.emit(Instr::Return(vec![region, known]));
            self.emit(Instr::Label(is_new));
            let copy = self.invoke(Routine::Clone(ty), params.to_vec(), Position::Inner)[1];
            self.perform(Op::Command("spg_copy_add"), &[value[1], plan, copy]);
            self.emit(Instr::Return(vec![region, copy]));
        }
        self.emit(Instr::Label(unchanged));
        self.emit(Instr::Return([&[place], &value[1..]].concat()));
    }

    pub(super) fn finish_copy_routine(&mut self, region: Operand) {
        let (plans, top) = (self.copy_plans.clone(), self.label("loop"));
        self.emit(Instr::Label(top));
        let plan = self.compute(Kind::TAG, Op::Command("spg_copy_next_plan"), &[]);
        self.switch(plan, &(0..=plans.len()).collect::<Vec<_>>(), |this, index| match plans.get(index) {
            Some((ty, ownership)) => {
                let object = this.compute(Kind::Pointer, Op::Command("spg_copy_take_next"), &[]);
                this.relocate_contents(*ty, ownership, [region, object]);
            }
            None => this.emit(Instr::Return(vec![Operand::Glob])),
        });
        self.emit(Instr::Jump(top));
    }

    fn relocate_contents(&mut self, ty: TypeId, ownership: &Ownership, copy: [Operand; 2]) {
        let constructors = owned_parts(&self.program.types, ty, ownership);
        let mend = |this: &mut Self, shape: Shape, tag: usize, index: Option<Operand>| {
            for (part, ty, ownership) in &constructors[tag] {
                let old = this.load(shape, &copy, index, *part);
                let new = this.relocate(*ty, ownership, old, copy[0]);
                this.store(shape, copy[1], index, *part, &new);
            }
        };
        match self.program.types.head(ty) {
            _ if constructors.iter().all(Vec::is_empty) => {}
            Head::Ref => mend(self, Shape::Content(ty), 0, None),
            Head::Array => {
                let length = self.length(ty, copy[1]);
                self.count(Kind::INT, Operand::Int(0), length, |this, index| {
                    mend(this, Shape::Content(ty), 0, Some(index))
                });
            }
            Head::Function
            | Head::Unit
            | Head::Scalar(_)
            | Head::String
            | Head::Tuple
            | Head::Environment
            | Head::Opaque(_) => unreachable!("a copy mends nothing inside these"),
            Head::Data(_) => {
                self.switch_on_object(ty, copy[1], |this, tag| mend(this, Shape::Constructor(ty, tag), tag, None))
            }
        }
    }
}
