//! What each instruction does to a state, and what it shows of the regions.

use super::{Comparison, Walk};
use crate::backend::lir::{Kind, Location, Op, Operand, RecordId, Var};
use crate::backend::plan::calls::lower;
use crate::backend::plan::census::{Counts, State};
use crate::backend::plan::objects::{Birthplace, Part};
use crate::backend::plan::value::{Range, Relation, Thing, Value, compute, full};

/// A size that only the width of an integer keeps below this has no bound worth the name.
const LARGEST_RANGE: i128 = 1 << 40;
const ANY_LENGTH: Value = Value::Number((0, i64::MAX as i128));

impl Walk<'_, '_> {
    pub(super) fn load(&mut self, location: &Location, state: &State) -> Value {
        if self.is_untracked(location) {
            return Value::Any;
        }
        self.all.objects.load(&self.value(location.object, state), Part::Field(location.field))
    }

    pub(super) fn store(&mut self, location: &Location, value: Operand, state: &State) {
        if !self.is_untracked(location) {
            let [object, value] = [location.object, value].map(|operand| self.value(operand, state));
            self.all.objects.store(&object, Part::Field(location.field), &value);
        }
    }

    /// With a length it is an array.
    pub(super) fn new_object(
        &mut self,
        index: usize,
        record: RecordId,
        length: Option<Operand>,
        state: &State,
    ) -> Value {
        let live = if self.all.tells_objects_apart_by_counts() { state.counts.clone() } else { Counts::default() };
        let object = self.all.objects.make(Birthplace { call: self.number, index, live }, record);
        if let Some(length) = length {
            let length = self.value(length, state).within((0, i64::MAX.into()));
            self.all.objects.store(&object, Part::Length, &length);
        }
        object
    }

    /// C can write the elements of an array of scalars.
    fn is_untracked(&self, location: &Location) -> bool {
        let (record, vars) = (&self.all.module.records[location.record], &self.all.module.vars);
        location.index.is_some()
            && record.fields.first() == Some(&location.field)
            && !matches!(vars[location.field].kind, Kind::Pointer | Kind::Region)
    }

    /// `None` if no run gets past it.
    pub(super) fn compute(
        &mut self,
        index: usize,
        into: Option<Var>,
        op: Op,
        args: &[Operand],
        state: &State,
    ) -> Option<Value> {
        let (values, kind) = (self.values(args, state), into.map_or(Kind::Float, |var| self.all.module.vars[var].kind));
        let value = match (op, &values[..]) {
            (Op::Command("spg_exit"), _) => {
                self.all.note_end(state);
                return None;
            }
            (Op::Trapping("spg_fail" | "spg_refuse"), _) => return None,
            (Op::Query("spg_array_length" | "spg_string_length"), [Value::Any]) => ANY_LENGTH,
            (Op::Query("spg_array_length"), [array]) => self.all.objects.load(array, Part::Length),
            (Op::Query("spg_string_length" | "spg_tag_of"), [Value::OneOf(things)]) => {
                things.iter().fold(Value::Never, |all, thing| all.join(&self.length_or_tag(*thing)))
            }
            (Op::Select, [_, a, b]) => self.extreme(index, args, a, b).unwrap_or_else(|| a.join(b)),
            _ => compute(op, &values, kind).unwrap_or_default(),
        };
        // One that is certain to trap leaves its result unused, and so does one on a slot of another constructor.
        Some(if let (Value::Any, Kind::Int(_)) = (&value, kind) { Value::Number(full(kind)) } else { value })
    }

    fn length_or_tag(&mut self, thing: Thing) -> Value {
        match thing {
            Thing::Text(number) | Thing::StaticClosure(number) => Value::exactly(number as i128),
            Thing::Object(object) => {
                let tag = self.all.module.records[self.all.objects.record(object)].fields.first();
                tag.map_or(Value::Never, |&tag| self.all.objects.load(&Value::one(thing), Part::Field(tag)))
            }
            Thing::Glob | Thing::NoRoom | Thing::Region(_) | Thing::Immediate(_) => Value::Never,
        }
    }

    /// `min` and `max` select among the two numbers that they have just compared.
    fn extreme(&self, index: usize, args: &[Operand], a: &Value, b: &Value) -> Option<Value> {
        let Comparison { relation, kind, operands } = self.comparison(index, args[0])?;
        if operands != &args[1..] {
            return None;
        }
        let pick = match relation {
            Relation::Less | Relation::AtMost => i128::min,
            Relation::Greater | Relation::AtLeast => i128::max,
            Relation::Equal | Relation::Unequal => return None,
        };
        let a = a.range(kind)?;
        let b = b.range(kind)?;
        Some(Value::Number((pick(a.0, b.0), pick(a.1, b.1))))
    }

    pub(super) fn note_use(&mut self, region: &Value, record: RecordId, state: &State) {
        let (found, scale) = (&mut self.all.found, self.all.module.scale(record, self.all.pointer_bytes));
        if region.things().contains(&Thing::Glob) {
            found.glob_scale = found.glob_scale.max(scale);
        }
        for site in region.sites().filter(|&site| state.counts.of(site) > 0) {
            let seen = &mut found.sites[site as usize];
            seen.scale = seen.scale.max(scale);
            lower(&mut seen.given_at_use, state.given(site));
        }
    }

    pub(super) fn new_region(
        &mut self,
        index: usize,
        into: Option<Var>,
        size: Option<Operand>,
        parent: Option<Operand>,
        state: &State,
    ) {
        let (sites, parent) = (self.all.sites, parent.map(|parent| self.value(parent, state)));
        let site = self.base + sites.offset(self.proc, index);
        let Some((least, most)) = size.map_or(Some((0, 0)), |size| self.value(size, state).range(Kind::WORD)) else {
            return;
        };
        let variants =
            sites.list[site as usize].variants.iter().filter(|(units, _)| (least..=most).contains(&(*units).into()));
        let mut choices: Vec<(u32, Range)> =
            variants.map(|&(units, variant)| (variant, (units.into(), units.into()))).collect();
        choices.extend((choices.len() as i128 <= most - least).then_some((site, (least, most))));
        for (site, units) in choices {
            let mut state = state.clone();
            if parent.as_ref().is_none_or(|parent| self.split_off(site, parent, units.0 as u64, &mut state)) {
                self.make(site, units, &mut state);
                self.set(into, Value::one(Thing::Region(site)), &mut state);
                self.go_on(index + 1, state);
            }
        }
    }

    /// Gives whether the parent can be live.
    fn split_off(&mut self, site: u32, parent: &Value, least: u64, state: &mut State) -> bool {
        let live = parent.sites().filter(|&site| state.counts.of(site) > 0).map(Some);
        let parents: Vec<Option<u32>> = live.chain(parent.things().contains(&Thing::Glob).then_some(None)).collect();
        if let [Some(only)] = parents[..]
            && state.counts.of(only) == 1
        {
            state.given.insert(only, state.given(only).saturating_add(least));
        }
        self.all.found.sites[site as usize].parents.extend(&parents);
        !parents.is_empty()
    }

    fn make(&mut self, site: u32, (least, most): Range, state: &mut State) {
        let (seen, gauge) = (&mut self.all.found.sites[site as usize], self.all.readings.sizes[site as usize]);
        let units = if most > LARGEST_RANGE && least < most { u64::MAX } else { most as u64 };
        seen.units = seen.units.max(units.min(gauge.unwrap_or(u64::MAX)));
        seen.exact_sizes.extend((least == most).then_some(units));
        state.make(site);
        state.counts.add_to(&mut seen.births);
    }

    pub(super) fn free(&mut self, index: usize, region: Operand, state: &State) {
        for site in self.value(region, state).sites() {
            let Some(mut freed) = state.freed(site) else { continue };
            let seen = &mut self.all.found.sites[site as usize];
            seen.frees.insert(self.body[index].1);
            lower(&mut seen.given_at_end, state.given(site));
            self.set(region.var(), Value::one(Thing::Region(site)), &mut freed);
            self.go_on(index + 1, freed);
        }
    }
}
