//! Expressions of a wanted type, with every part in its wanted region.

use super::cost::Need;
use super::model::{Field, GLOB, Placed, Region, Ty};
use super::poly::Poly;
use super::{Generator, Way};
use crate::fuzz::construct::Construct;

const WAYS: &[Way<Placed>] = &[
    (Construct::Variable, 24, Generator::existing),
    (Construct::Allocation, 50, |this, wanted| this.can_build(wanted).then(|| this.build(wanted))),
    (Construct::Copy, 8, Generator::copy),
    (Construct::ClosureCall, 8, Generator::call_giving),
    (Construct::If, 3, |this, wanted| Some(this.conditional(|this| this.value(wanted)))),
    (Construct::Match, 2, |this, wanted| this.match_with(|this| this.value(wanted))),
    (Construct::Block, 1, |this, wanted| Some(this.block(|this| this.value(wanted)))),
    (Construct::Function, 1, |this, wanted| Some(this.function_giving(wanted))),
    (Construct::Polymorphic, 2, |this, wanted| Some(this.polymorphic_call(wanted))),
];

impl Generator {
    pub(super) fn is_deep(&self) -> bool {
        self.depth > 2 + usize::from(self.fuel > 0)
    }

    /// Whether `value` can be asked for it, here and in any lambda inside.
    pub(super) fn can_supply(&self, wanted: &Placed) -> bool {
        self.visible().any(|(_, each)| each.value == *wanted && !each.is_mutable) || self.can_build(wanted)
    }

    fn can_build(&self, wanted: &Placed) -> bool {
        self.has_handle(wanted.region)
            && wanted.ty.args().iter().all(|part| self.can_supply(part))
            && match &wanted.ty {
                Ty::Data(data) => self.has_handle(data.home) && self.has_handle(data.mark),
                Ty::Function(id) => self.can_write_lambda(*id),
                Ty::Unit
                | Ty::Bool
                | Ty::Int(_)
                | Ty::Float
                | Ty::String
                | Ty::Tuple(_)
                | Ty::Ref(_)
                | Ty::Array(_) => true,
            }
    }

    pub(super) fn value(&mut self, wanted: &Placed) -> String {
        self.depth += 1;
        let text = self.pinning(|this| {
            let text = this.misplaced(wanted).or_else(|| (!this.is_deep()).then(|| this.attempt(WAYS, wanted))?);
            text.or_else(|| this.existing(wanted)).unwrap_or_else(|| this.build(wanted))
        });
        self.depth -= 1;
        text
    }

    fn existing(&mut self, wanted: &Placed) -> Option<String> {
        let path = self.path(|_, path| path.value == *wanted)?;
        Some(self.read(&path))
    }

    fn misplaced(&mut self, wanted: &Placed) -> Option<String> {
        (wanted.region != GLOB && self.may_miss(Construct::WrongPlace, 15)).then_some(())?;
        let region = self.region(|_, region| region != wanted.region).filter(|_| !wanted.has_function())?;
        let other = Some(wanted.replaced(wanted.region, region)).filter(|other| self.can_supply(other))?;
        self.commit_miss(Construct::WrongPlace);
        Some(self.value(&other))
    }

    pub(super) fn build(&mut self, wanted: &Placed) -> String {
        if wanted.ty == Ty::Unit && self.choices.chance(70) {
            return format!("regionOf({})", self.handle(wanted.region));
        }
        let (text, units) = self.form(wanted);
        match self.types.is_boxed(&wanted.ty) {
            true => self.place(&text, wanted.region, Some(units)),
            false if wanted.region == GLOB && units.is_zero() => text,
            false => self.place(&text, wanted.region, Some(units.plus(&self.types.width(wanted).into()))),
        }
    }

    pub(super) fn place(&mut self, text: &str, region: Region, mut units: Option<Poly>) -> String {
        let mut size = String::new();
        if let Some(units) = units.as_mut().filter(|_| region != GLOB && self.choices.chance(10)) {
            self.note(Construct::DeclaredSize);
            *units = units.plus(&(self.choices.below(3) as u64 / 2).into());
            size = format!(" [{}]", self.hole(Need::Exactly(units.clone()), units.degree() > 0));
        }
        self.charge(region, units);
        format!("({text}{size} at {})", self.handle(region))
    }

    /// The text that comes before an `at`, and the size of the objects in it.
    fn form(&mut self, wanted: &Placed) -> (String, Poly) {
        match &wanted.ty {
            Ty::Unit => ("()".to_owned(), Poly::default()),
            Ty::Tuple(parts) => {
                self.note(Construct::Tuple);
                let (parts, units) = self.parts(parts, wanted.region);
                (format!("({})", parts.join(", ")), units)
            }
            Ty::Ref(content) => {
                self.note(Construct::Ref);
                let (parts, units) = self.parts(wanted.ty.args(), wanted.region);
                (format!("(ref {})", parts[0]), units.plus(&self.types.width(content).into()))
            }
            Ty::Array(element) => {
                let (text, units, _) = self.array(element, wanted.region);
                (text, units)
            }
            Ty::Data(data) => self.constructed(wanted, data.declaration),
            Ty::Function(id) => self.lambda_of_type(*id),
            Ty::Bool | Ty::Int(_) | Ty::Float | Ty::String => (self.scalar(&wanted.ty), Poly::default()),
        }
    }

    fn parts(&mut self, parts: &[Placed], region: Region) -> (Vec<String>, Poly) {
        let mut units = Poly::default();
        let mut part = |part: &Placed| {
            let may_nest = part.region == region && self.types.is_boxed(&part.ty) && self.can_build(part);
            if !(may_nest && region != GLOB && self.choices.chance(50)) {
                return self.value(part);
            }
            self.note(Construct::NestedAllocation);
            self.depth += 1;
            let (text, more) = self.form(part);
            self.depth -= 1;
            units = units.plus(&more);
            text
        };
        (parts.iter().map(&mut part).collect(), units)
    }

    pub(super) fn array_size(&self, element: &Placed, length: &Poly) -> Poly {
        let content = match element.ty {
            Ty::Int(int) => length.divided(64 / u64::from(int.bits)),
            Ty::Unit
            | Ty::Bool
            | Ty::Float
            | Ty::String
            | Ty::Tuple(_)
            | Ty::Ref(_)
            | Ty::Array(_)
            | Ty::Data(_)
            | Ty::Function(_) => length.times(&self.types.width(element).into()),
        };
        content.plus(&1.into())
    }

    /// Also gives a bound on its length. It is only empty for a negative input.
    pub(super) fn array(&mut self, element: &Placed, region: Region) -> (String, Poly, Poly) {
        self.note(Construct::Array);
        let count = self.choices.chance(60).then(|| self.count());
        let written = if count.is_some() { 1 } else { 1 + self.choices.below(3) };
        let (parts, nested) = self.parts(&vec![element.clone(); written], region);
        let (text, length) = match count {
            Some((count, most)) => (format!("array({count} + 1, {})", parts[0]), most.plus(&1.into())),
            None => (format!("#[{}]", parts.join(", ")), Poly::from(written as u64)),
        };
        (text, nested.plus(&self.array_size(element, &length)), length)
    }

    fn constructed(&mut self, wanted: &Placed, id: usize) -> (String, Poly) {
        let count = self.types.constructor_count(&wanted.ty);
        let is_too_deep = self.depth > 3 + usize::from(self.fuel > 0);
        let tag = if is_too_deep { 0 } else { self.choices.below(count).max(self.choices.below(count)) };
        let (parts, nested) = self.parts(&self.types.fields(wanted, tag), wanted.region);
        let declaration = &self.types.declarations[id];
        let with_fields = declaration.constructors.iter().filter(|each| !each.fields.is_empty()).count();
        let own = match declaration.is_boxed() && !parts.is_empty() {
            true => self.types.fields_width(wanted, tag) + u64::from(with_fields > 1),
            false => 0,
        };
        let text = declaration.applied(tag, parts);
        self.note(if declaration.is_record { Construct::Record } else { Construct::Variant });
        (format!("({text})"), nested.plus(&own.into()))
    }

    pub(super) fn copy(&mut self, wanted: &Placed) -> Option<String> {
        (self.has_handle(wanted.region) && !(wanted.region == GLOB && wanted.ty.is_scalar())).then_some(())?;
        let path = self.path(|this, path| {
            this.live.contains(&path.value.region) && this.types.moved(&path.value, wanted.region) == *wanted
        })?;
        let length =
            self.variables[path.variable].most.as_ref().filter(|_| path.steps.is_empty() && !self.wants_constants);
        let units = match (&wanted.ty, self.types.declaration(&wanted.ty)) {
            (Ty::Array(element), _) => length.map(|length| self.array_size(element, length)),
            (Ty::Function(_), _) => None,
            (ty, _) if !self.types.is_boxed(ty) => Some(self.types.width(wanted).into()),
            (_, Some(data)) if data.is_recursive() || data.has_field(|field| matches!(field, Field::AtHome(_))) => None,
            _ => Some(self.types.fields_width(wanted, 0).into()),
        };
        self.touch(path.value.region);
        let original = self.read(&path);
        if self.choices.chance(50) {
            return Some(self.place(&original, wanted.region, units));
        }
        self.charge(wanted.region, units);
        Some(format!("(copy {original} into {})", self.handle(wanted.region)))
    }

    fn polymorphic_call(&mut self, wanted: &Placed) -> String {
        match self.choices.below(5) {
            0 => {
                self.helper("fun same(x) = x");
                format!("same({})", self.value(wanted))
            }
            1 => {
                self.helper("fun first(pair) = let (x, _) = pair in x");
                let other = self.any_type();
                format!("first({}, {})", self.value(wanted), self.value(&other))
            }
            2 => {
                self.helper("fun choose(c, a, b) = if c then a else b");
                format!("choose({}, {}, {})", self.condition(), self.value(wanted), self.value(wanted))
            }
            3 => {
                let keep = self.name("keep");
                let value = self.value(wanted);
                let ty = self.types.written(&wanted.ty);
                format!("(let {keep} = /\\{{a}}. \\(x: a). x in {keep}(1.5); {keep} @ ({ty})({value}))")
            }
            _ => {
                self.helper("fun run(k) = k()");
                self.note(Construct::Callback);
                format!("run(\\(). {})", self.framed(|this| this.value(wanted)).0)
            }
        }
    }
}
