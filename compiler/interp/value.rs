//! Values. Each names its region, as in the paper.

use crate::base::operator::Literal;
use std::rc::Rc;

/// A slot of the outer store, and which of the regions that ever had that slot.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RegionName {
    pub slot: u32,
    pub generation: u32,
}

pub const GLOB: RegionName = RegionName { slot: 0, generation: 0 };

#[derive(Clone)]
pub struct Value {
    pub region: RegionName,
    pub data: Data,
}

#[derive(Clone)]
pub enum Data {
    /// Also `()`, `Bool`, and the bits of a `U64`.
    Int(i64),
    Float(f64),
    String(Rc<Vec<u8>>),
    /// A tuple or a flat constructor with fields.
    Flat(u32, Rc<Vec<Value>>),
    /// A constructor without fields, flat or boxed, or the code of a closure without captures.
    Tag(u32),
    /// Cells in the value's region, from `start`. The tag is a constructor, or the code of a closure.
    /// An array's first cell is its length.
    Cells {
        tag: u32,
        start: usize,
    },
}

impl Value {
    pub const UNIT: Value = Value::int(0);

    pub const fn unplaced(data: Data) -> Value {
        Value { region: GLOB, data }
    }

    pub const fn int(bits: i64) -> Value {
        Value::unplaced(Data::Int(bits))
    }

    pub fn handle(region: RegionName) -> Value {
        Value { region, data: Data::Int(0) }
    }

    pub fn literal(literal: &Literal) -> Value {
        Value::unplaced(match literal {
            Literal::Unit => Data::Int(0),
            Literal::Bool(truth) => Data::Int(i64::from(*truth)),
            Literal::Int(number) => Data::Int(*number as i64),
            Literal::Float(number) => Data::Float(*number),
            Literal::String(text) => Data::String(Rc::new(text.to_vec())),
        })
    }

    pub fn flat(tag: usize, parts: Vec<Value>) -> Value {
        let tag = tag as u32;
        Value::unplaced(if parts.is_empty() { Data::Tag(tag) } else { Data::Flat(tag, Rc::new(parts)) })
    }

    #[inline]
    pub fn float(&self) -> f64 {
        if let Data::Float(number) = self.data { number } else { unreachable!("typed as a float") }
    }

    pub fn text(&self) -> &[u8] {
        if let Data::String(text) = &self.data { text } else { unreachable!("typed as a string") }
    }

    #[inline]
    pub fn bits(&self) -> i64 {
        if let Data::Int(bits) = self.data { bits } else { unreachable!("typed as an integer") }
    }

    pub fn tag(&self) -> usize {
        match self.data {
            Data::Flat(tag, _) | Data::Tag(tag) | Data::Cells { tag, .. } => tag as usize,
            Data::Int(_) | Data::Float(_) | Data::String(_) => unreachable!("typed as a compound value"),
        }
    }

    pub fn with_tag(self, tag: u32) -> Value {
        let data = if let Data::Cells { start, .. } = self.data { Data::Cells { tag, start } } else { Data::Tag(tag) };
        Value { region: self.region, data }
    }

    pub fn start(&self) -> usize {
        if let Data::Cells { start, .. } = self.data { start } else { unreachable!("typed as a boxed value") }
    }

    pub fn flat_parts(&self) -> &[Value] {
        if let Data::Flat(_, parts) = &self.data { parts } else { &[] }
    }
}
