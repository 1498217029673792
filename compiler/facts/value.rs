//! What is known of one value.

use crate::base::data::Head;
use crate::base::scalar::Scalar;
use crate::base::{SortedMap, Span, Symbol};
use crate::ir::{FunctionId, TypeId, Types};
use crate::logic::{Depth, Formula, Name, Poly, Range, Substitution, Unknown, Unknowns};
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

#[derive(Clone)]
pub enum Value {
    /// Nothing, not even that it equals itself when it is read again.
    Anything,
    /// An integer, or the length of an array or a string.
    Number(Poly),
    Truth(Truth),
    /// A constructor's number and fields.
    Built(usize, Rc<[Value]>),
    Hidden(Rc<Hidden>),
    Function(FunctionId),
}

/// What follows if a `Bool` is true, and if it is false.
#[derive(Clone)]
pub struct Truth {
    pub yes: Formula,
    pub no: Formula,
}

/// Where a value comes about.
#[derive(Clone, Copy)]
pub struct Site {
    pub depth: Depth,
    /// An integer that a predicate computes may lie outside its type.
    pub in_predicate: bool,
}

/// One particular value. Its unknowns are made when they are first needed.
pub struct Hidden {
    ty: TypeId,
    site: Site,
    name: Cell<Option<(Symbol, Span)>>,
    /// For an integer, a length, a `Bool` or a constructor.
    number: OnceCell<Unknown>,
    /// By constructor and field.
    parts: RefCell<SortedMap<(usize, usize), Value>>,
}

impl Truth {
    pub const UNKNOWN: Truth = Truth { yes: Formula::TRUE, no: Formula::TRUE };

    pub fn exactly(yes: Formula) -> Truth {
        Truth { no: yes.negated(), yes }
    }

    pub fn negated(self) -> Truth {
        Truth { yes: self.no, no: self.yes }
    }

    pub fn and(self, other: Truth) -> Truth {
        Truth { yes: Formula::all([self.yes, other.yes]), no: Formula::any([self.no, other.no]) }
    }
}

impl Site {
    /// The ends of the 64-bit types are left out. They would only turn "no bound" into an absurd one.
    pub fn range(self, types: &Types, ty: TypeId) -> Range {
        match types.head(ty) {
            Head::Scalar(Scalar::Int(_)) if self.in_predicate => Range::ANY,
            Head::Scalar(Scalar::Int(int)) if int.bits < 64 => Range::between(*int.range().start(), *int.range().end()),
            Head::Scalar(Scalar::Int(int)) if !int.signed => Range::NATURAL,
            Head::Array | Head::String => Range::NATURAL,
            Head::Data(_) => Range::between(0, types.constructors(ty).len() as i128 - 1),
            _ => Range::ANY,
        }
    }
}

/// An instance at a type variable never runs, so its values may count as integers.
pub fn is_integer(types: &Types, ty: TypeId) -> bool {
    matches!(types.head(ty), Head::Scalar(Scalar::Int(_)) | Head::Opaque(_))
}

pub fn has_number(types: &Types, ty: TypeId) -> bool {
    is_integer(types, ty) || matches!(types.head(ty), Head::Array | Head::String)
}

/// Tuples, records and flat variants.
pub fn has_parts(types: &Types, ty: TypeId) -> bool {
    types.is_flat_compound(ty) || types.constructors(ty).len() == 1
}

/// A field that cannot change, and does not lead on without end.
fn is_followed(types: &Types, ty: TypeId, tag: usize, index: usize) -> bool {
    let is_mutable = types.declaration(ty).is_some_and(|data| data.constructors[tag].fields[index].mutable);
    let is_recursive = |ty: TypeId| types.declaration(ty).is_some_and(|data| data.is_recursive);
    has_parts(types, ty) && !is_mutable && !(is_recursive(ty) && has_parts(types, types.constructors(ty)[tag][index]))
}

impl Hidden {
    fn unknown(&self, types: &Types) -> &Unknown {
        let unknown = self.number.get_or_init(|| Unknown::new(self.site.depth, self.site.range(types, self.ty)));
        self.name.get().into_iter().for_each(|name| call(unknown, types.head(self.ty), name));
        unknown
    }
}

fn call(unknown: &Unknown, head: Head, (variable, bound_at): (Symbol, Span)) {
    let text = || match head {
        Head::Array | Head::String => format!("len({variable})"),
        Head::Data(_) => format!("constructor({variable})"),
        _ => variable.to_string(),
    };
    unknown.call(|| Name { text: text(), bound_at, is_truth: head == Head::BOOL });
}

impl Value {
    pub fn built(types: &Types, ty: TypeId, tag: usize, parts: Vec<Value>) -> Value {
        let kept =
            |(index, part): (usize, Value)| if is_followed(types, ty, tag, index) { part } else { Value::Anything };
        if has_parts(types, ty) {
            Value::Built(tag, parts.into_iter().enumerate().map(kept).collect())
        } else {
            Value::Anything
        }
    }

    /// The same value, of which it is now known that it equals itself.
    pub fn settled(self, types: &Types, ty: TypeId, site: Site) -> Value {
        match self {
            Value::Anything if has_number(types, ty) || has_parts(types, ty) || ty == TypeId::BOOL => {
                let (name, number, parts) = Default::default();
                Value::Hidden(Rc::new(Hidden { ty, site, name, number, parts }))
            }
            Value::Built(tag, parts) => {
                let parts = parts.iter().zip(&types.constructors(ty)[tag]).enumerate();
                let settle = |(index, (part, &part_type)): (usize, (&Value, &TypeId))| match is_followed(
                    types, ty, tag, index,
                ) {
                    true => part.clone().settled(types, part_type, site),
                    false => Value::Anything,
                };
                Value::Built(tag, parts.map(settle).collect())
            }
            _ => self,
        }
    }

    /// Names it in messages, unless it has a variable's name already.
    pub fn call(&self, types: &Types, ty: TypeId, name: (Symbol, Span)) {
        match self {
            Value::Hidden(hidden) => {
                hidden.name.set(hidden.name.get().filter(|(old, _)| !old.as_str().contains('.')).or(Some(name)));
                hidden.number.get().into_iter().for_each(|unknown| call(unknown, types.head(ty), name));
            }
            Value::Number(poly) => {
                poly.as_unknown().into_iter().for_each(|unknown| call(unknown, types.head(ty), name))
            }
            _ => {}
        }
    }

    /// An integer, a length, or the number of a constructor.
    pub fn number(&self, types: &Types) -> Option<Poly> {
        match self {
            Value::Number(poly) => Some(poly.clone()),
            Value::Built(tag, _) => Some((*tag as i128).into()),
            Value::Hidden(hidden) => Some(hidden.unknown(types).clone().into()),
            _ => None,
        }
    }

    /// Whether it is a `Bool` or a variant of which nothing has been said. A test of it then tells nothing of use.
    pub fn is_unmentioned(&self) -> bool {
        matches!(self, Value::Hidden(hidden) if hidden.number.get().is_none())
    }

    pub fn truth(&self, types: &Types) -> Truth {
        match self {
            Value::Truth(truth) => truth.clone(),
            _ => self.number(types).map_or(Truth::UNKNOWN, |number| Truth::exactly(Formula::not_negative(number))),
        }
    }

    pub fn part(&self, types: &Types, tag: usize, index: usize) -> Value {
        match self {
            Value::Built(own, parts) if *own == tag => parts[index].clone(),
            Value::Hidden(hidden) if is_followed(types, hidden.ty, tag, index) => {
                let make = || {
                    let ty = types.constructors(hidden.ty)[tag][index];
                    let part = Value::Anything.settled(types, ty, hidden.site);
                    let field = types.declaration(hidden.ty).and_then(|data| data.constructors[tag].fields[index].name);
                    if let (Some((whole, span)), Some(field)) = (hidden.name.get(), field) {
                        part.call(types, ty, (Symbol::new(&format!("{whole}.{field}")), span));
                    }
                    part
                };
                hidden.parts.borrow_mut().get_or_insert_with((tag, index), make).clone()
            }
            _ => Value::Anything,
        }
    }

    /// The unknowns that have been made in a parameter so far, each with the way to it.
    fn unknowns(&self, path: &mut Vec<(usize, usize)>, found: &mut Vec<(Unknown, Vec<(usize, usize)>)>) {
        let Value::Hidden(hidden) = self else { return };
        found.extend(hidden.number.get().map(|unknown| (unknown.clone(), path.clone())));
        for (&step, part) in hidden.parts.borrow().iter() {
            path.push(step);
            part.unknowns(path, found);
            path.pop();
        }
    }

    /// For a parameter: what each of its `wanted` unknowns is in the argument. `None` is all of them.
    pub fn given(&self, argument: &Value, wanted: Option<&Unknowns>, types: &Types) -> Substitution {
        let mut found = Vec::new();
        self.unknowns(&mut Vec::new(), &mut found);
        found.retain(|(unknown, _)| wanted.is_none_or(|wanted| wanted.contains(unknown)));
        let actual = |(unknown, path): (Unknown, Vec<(usize, usize)>)| {
            let value = path.iter().fold(argument.clone(), |value, &(tag, index)| match value {
                // The field of another constructor is never read, so any value will do.
                Value::Built(own, _) if own != tag => Value::Number(unknown.range().nearest_to_zero().into()),
                Value::Number(_) => value,
                _ => value.part(types, tag, index),
            });
            let number = match value {
                Value::Truth(Truth { no: Formula::Known(false), .. }) => Some(0.into()),
                Value::Truth(Truth { yes: Formula::Known(false), .. }) => Some((-1).into()),
                _ => value.number(types),
            };
            let number = number.unwrap_or_else(|| Unknown::fleeting(unknown.range()).into());
            (unknown, number)
        };
        found.into_iter().map(actual).collect()
    }
}
