//! What the fields of objects can hold at any time. A store never replaces a value: it adds one.

use super::census::Counts;
use super::value::{Thing, Value};
use crate::backend::lir::{RecordId, Var};
use crate::base::HashMap;

/// After this many rounds, a number that still changes is widened.
const EXACT_ROUNDS: u32 = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Field(Var),
    Length,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Object(u32),
    /// Stands for all objects, when a load does not know which.
    All,
    /// Stands for some object, when a store does not know which.
    Unknown,
}

/// Objects with the same one are not told apart.
#[derive(PartialEq, Eq, Hash)]
pub struct Birthplace {
    /// The number of the call of its procedure, and the instruction.
    pub call: u32,
    pub index: usize,
    /// The regions that are live then, if that is to matter.
    pub live: Counts,
}

#[derive(Default)]
struct Cell {
    value: Value,
    read_in_round: u32,
}

#[derive(Default)]
pub struct Objects {
    numbers: HashMap<Birthplace, u32>,
    records: Vec<RecordId>,
    cells: HashMap<(Owner, Part), Cell>,
    pub round: u32,
    /// A load of this round has missed a later store.
    pub is_stale: bool,
}

fn owners(pointer: &Value, otherwise: Owner) -> Vec<Owner> {
    let object = |thing: &Thing| if let Thing::Object(number) = thing { Some(Owner::Object(*number)) } else { None };
    match pointer {
        Value::Any | Value::Number(_) => vec![otherwise],
        Value::Never | Value::OneOf(_) => pointer.things().iter().filter_map(object).collect(),
    }
}

impl Objects {
    pub fn make(&mut self, place: Birthplace, record: RecordId) -> Value {
        let number = *self.numbers.entry(place).or_insert_with(|| {
            self.records.push(record);
            self.records.len() as u32 - 1
        });
        Value::one(Thing::Object(number))
    }

    pub fn record(&self, object: u32) -> RecordId {
        self.records[object as usize]
    }

    pub fn load(&mut self, pointer: &Value, part: Part) -> Value {
        let mut owners = owners(pointer, Owner::All);
        owners.extend((!owners.is_empty()).then_some(Owner::Unknown));
        owners.into_iter().fold(Value::Never, |value, owner| {
            let cell = self.cells.entry((owner, part)).or_default();
            cell.read_in_round = self.round;
            value.join(&cell.value)
        })
    }

    pub fn store(&mut self, pointer: &Value, part: Part, value: &Value) {
        for owner in owners(pointer, Owner::Unknown).into_iter().chain([Owner::All]) {
            let cell = self.cells.entry((owner, part)).or_default();
            let joined = if self.round > EXACT_ROUNDS { cell.value.widen(value) } else { cell.value.join(value) };
            self.is_stale |= joined != cell.value && cell.read_in_round == self.round;
            cell.value = joined;
        }
    }
}
