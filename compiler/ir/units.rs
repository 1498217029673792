//! The language's table of sizes, for the checker and the back end. The interpreter counts for itself.

use super::{Form, FormKind, Program, SiteId, TypeId, Types};
use std::fmt;
use std::ops::{Add, Mul};

/// A number of units. Finite amounts stop at `u64::MAX`, which no machine can supply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Amount {
    Units(u64),
    Omega,
}

impl Amount {
    pub const ZERO: Amount = Amount::Units(0);
    /// A size whose computation overflowed. It stays too large whatever is taken from it.
    pub const OVERFLOWED: Amount = Amount::Units(u64::MAX);

    pub fn monus(self, other: Amount) -> Amount {
        match (self, other) {
            (Amount::Units(a), Amount::Units(b)) => Amount::Units(a.saturating_sub(b)),
            (Amount::Omega, _) => Amount::Omega,
            (_, Amount::Omega) => Amount::ZERO,
        }
    }
}

impl Add for Amount {
    type Output = Amount;

    fn add(self, other: Amount) -> Amount {
        match (self, other) {
            (Amount::Units(a), Amount::Units(b)) => Amount::Units(a.saturating_add(b)),
            (Amount::Omega, _) | (_, Amount::Omega) => Amount::Omega,
        }
    }
}

impl Mul for Amount {
    type Output = Amount;

    fn mul(self, other: Amount) -> Amount {
        match (self, other) {
            (Amount::Units(a), Amount::Units(b)) => Amount::Units(a.saturating_mul(b)),
            (Amount::ZERO, _) | (_, Amount::ZERO) => Amount::ZERO,
            (Amount::Omega, _) | (_, Amount::Omega) => Amount::Omega,
        }
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Amount::Units(units) => units.fmt(f),
            Amount::Omega => f.write_str("ω"),
        }
    }
}

/// The size of one boxed constructor or record.
pub fn constructor(types: &Types, ty: TypeId, tag: usize) -> u64 {
    let fields = &types.constructors(ty)[tag];
    let tagged = !fields.is_empty() && types.declaration(ty).is_some_and(|data| data.is_tagged());
    u64::from(tagged) + fields.iter().map(|&field| types.width(field)).sum::<u64>()
}

pub fn element_bytes(types: &Types, element: TypeId) -> u64 {
    match types.head(element).scalar() {
        Some(scalar) => u64::from(scalar.element_bits() / 8),
        None => 8 * types.width(element),
    }
}

fn array(types: &Types, element: TypeId, length: u64) -> u64 {
    let units = 1 + (u128::from(length) * u128::from(element_bytes(types, element))).div_ceil(8);
    u64::try_from(units).unwrap_or(u64::MAX)
}

pub fn closure(program: &Program, site: SiteId) -> u64 {
    1 + program.sites[site].captures.iter().map(|&var| program.types.width(program.vars[var].ty)).sum::<u64>()
}

/// What placing a form costs, without its `filled_arrays`: its boxed objects, and its width if it is flat.
pub fn fixed_part(program: &Program, form: &Form) -> u64 {
    objects(program, form).saturating_add(if program.types.is_boxed(form.ty) {
        0
    } else {
        program.types.width(form.ty)
    })
}

fn objects(program: &Program, form: &Form) -> u64 {
    let types = &program.types;
    let own = match &form.kind {
        FormKind::Parts(tag, _) if types.is_boxed(form.ty) => constructor(types, form.ty, *tag),
        FormKind::Operand(_) | FormKind::Parts(..) | FormKind::FilledArray { .. } => 0,
        FormKind::Ref(content) => types.width(content.ty),
        FormKind::Array(elements) => array(types, types.args(form.ty)[0], elements.len() as u64),
        FormKind::Closure { site, .. } => closure(program, *site),
    };
    form.parts().iter().fold(own, |sum, part| sum.saturating_add(objects(program, part)))
}
