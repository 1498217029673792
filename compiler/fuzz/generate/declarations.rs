//! Declared types, and random types with places.

use super::Generator;
use super::model::{Constructor, Data, Declaration, Field, GLOB, Placed, Region, Ty};
use crate::base::operator::IntType;

impl Generator {
    pub(super) fn scalar_type(&mut self) -> Ty {
        match self.choices.below(12) {
            0..=4 => Ty::INT,
            5..=8 => Ty::Int(self.int_type()),
            9 => Ty::Bool,
            10 => Ty::Float,
            _ => Ty::String,
        }
    }

    pub(super) fn int_type(&mut self) -> IntType {
        self.choices.one_of(&IntType::all().collect::<Vec<_>>())
    }

    pub(super) fn declare_types(&mut self) {
        while self.types.declarations.len() < 6 && self.choices.chance(55) {
            let name = self.name("T");
            let is_record = self.choices.chance(45);
            let param_count = usize::from(self.choices.chance(35));
            let constructor_count = if is_record { 1 } else { 1 + self.choices.below(4) };
            let constructor = |tag: usize| {
                let count = usize::from(is_record) + self.choices.below(3);
                let fields = (0..count).map(|_| self.field(param_count, tag > 0)).collect();
                Constructor { name: if is_record { name.clone() } else { self.name("C") }, fields }
            };

            let mut constructors: Vec<Constructor> = (0..constructor_count).map(constructor).collect();
            constructors[0].fields.extend((0..param_count).map(Field::Param));
            let is_mutable = is_record && self.choices.chance(50);
            let declaration = Declaration { name, param_count, constructors, is_record, is_mutable };
            self.items.push(self.written_declaration(&declaration));
            self.types.declarations.push(declaration);
        }
    }

    fn field(&mut self, param_count: usize, may_recur: bool) -> Field {
        let scalar = Box::new(self.scalar_type().at(GLOB));
        match self.choices.below(16) {
            5 => Field::Plain(Ty::Tuple(vec![*scalar, self.scalar_type().at(GLOB)])),
            6 => Field::Plain(Ty::option(*scalar)),
            7 => Field::AtHome(Ty::Array(scalar)),
            8 => Field::AtHome(Ty::Ref(scalar)),
            9 => Field::AtHome(Ty::Unit),
            10 => Field::Marked(Ty::Ref(scalar)),
            11 => Field::MaybeOwn,
            12 if param_count > 0 => Field::Param(0),
            13..=15 if may_recur => Field::Own,
            _ => Field::Plain(scalar.ty),
        }
    }

    fn written_declaration(&self, declaration: &Declaration) -> String {
        let own = format!("{}{}", declaration.name, " a".repeat(declaration.param_count));
        let field = |(index, field): (usize, &Field)| {
            let ty = match field {
                Field::AtHome(Ty::Unit) => "Region".to_owned(),
                Field::Plain(ty) | Field::AtHome(ty) => self.types.written(ty),
                Field::Param(_) => "a".to_owned(),
                Field::Own => own.clone(),
                Field::MaybeOwn => format!("Option ({own})"),
                Field::Marked(ty) => format!("{} @ elsewhere", self.types.written(ty)),
            };
            let mutability = if declaration.is_mutable { "mut " } else { "" };
            if declaration.is_record { format!("{mutability}{}: {ty}", declaration.field_name(index)) } else { ty }
        };
        let constructor = |(tag, constructor): (usize, &Constructor)| {
            let fields: Vec<String> = constructor.fields.iter().enumerate().map(field).collect();
            if declaration.is_record {
                format!("{{ {} }}", fields.join(", "))
            } else {
                declaration.applied(tag, fields)
            }
        };
        let constructors: Vec<String> = declaration.constructors.iter().enumerate().map(constructor).collect();
        format!("type {own} = {}", constructors.join(" | "))
    }

    /// A type that can be built here.
    pub(super) fn any_type(&mut self) -> Placed {
        let region = self.region(|_, _| true).filter(|_| self.choices.chance(85)).unwrap_or(GLOB);
        let others: Vec<Region> = (0..2).filter_map(|_| self.region(|_, _| true)).collect();
        self.placed_type(region, &others, true, 0)
    }

    /// A type without functions, whose parts are in its own region, in `glob` or in the others.
    pub(super) fn type_in(&mut self, region: Region, others: &[Region]) -> Placed {
        self.placed_type(region, others, false, 0)
    }

    pub(super) fn declared_type_in(&mut self, region: Region) -> Placed {
        let ty = self.declared_type(&[GLOB], |this| this.scalar_type().at(GLOB));
        self.types.moved(&ty.at(region), region)
    }

    fn declared_type(&mut self, regions: &[Region], part: impl Fn(&mut Generator) -> Placed) -> Ty {
        let declaration = self.choices.recent((0..self.types.declarations.len()).collect()).unwrap_or(0);
        let args = (0..self.types.declarations[declaration].param_count).map(|_| part(self)).collect();
        let mut place_for = |wanted: fn(&Field) -> bool| {
            let is_there = self.types.declarations[declaration].has_field(wanted);
            if is_there { self.choices.one_of(regions) } else { GLOB }
        };
        let home = place_for(|field| matches!(field, Field::AtHome(_)));
        let mark = place_for(|field| matches!(field, Field::Marked(_)));
        Ty::Data(Data { declaration, args, home, mark })
    }

    fn placed_type(&mut self, region: Region, others: &[Region], has_functions: bool, depth: usize) -> Placed {
        let regions = [&[GLOB, region], others].concat();
        let part = |this: &mut Generator| {
            let region = this.choices.one_of(&regions);
            this.placed_type(region, others, has_functions, depth + 1)
        };
        let ty = match self.choices.below([12, 20, 1][depth]) {
            1 => Ty::Unit,
            2 => Ty::Tuple((0..2 + self.choices.below(2)).map(|_| part(self)).collect()),
            3 | 4 => Ty::Ref(Box::new(part(self))),
            5 | 6 => Ty::Array(Box::new(part(self))),
            7..=9 => self.declared_type(&regions, part),
            10 | 11 if has_functions => self.function_type(&regions),
            _ => self.scalar_type(),
        };
        self.types.moved(&ty.at(region), region)
    }
}
