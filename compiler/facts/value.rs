//! What is known of one value.

use crate::base::data::Head;
use crate::base::operator::Literal;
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

/// The variable that messages call a value by.
#[derive(Clone, Copy)]
pub struct Variable {
    pub name: Symbol,
    pub bound_at: Span,
}

/// A constructor's number, and that of one of its fields.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct FieldKey {
    tag: usize,
    index: usize,
}

/// One particular value. Its unknowns are made when they are first needed.
pub struct Hidden {
    ty: TypeId,
    site: Site,
    name: Cell<Option<Variable>>,
    /// It can be looked at again: it is in a variable or a parameter, or is a part of such a value.
    is_kept: Cell<bool>,
    /// For an integer, a length, a `Bool` or a constructor.
    number: OnceCell<Unknown>,
    parts: RefCell<SortedMap<FieldKey, Value>>,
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

    pub fn or(self, other: Truth) -> Truth {
        self.negated().and(other.negated()).negated()
    }

    /// A number that is not negative just if it is true, which is how the unknown of a `Bool` is read.
    pub fn as_number(&self) -> Option<Poly> {
        if self.no == Formula::FALSE {
            return Some(0.into());
        }
        if self.yes == Formula::FALSE {
            return Some((-1).into());
        }
        let Formula::NotNegative(number) = &self.yes else { return None };
        (self.no == self.yes.negated()).then(|| number.clone())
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
            Head::Data(_) => Range::between(0, types.constructors(ty).len().saturating_sub(1) as i128),
            Head::Scalar(Scalar::Int(_) | Scalar::Bool | Scalar::Float(_))
            | Head::Unit
            | Head::Tuple
            | Head::Ref
            | Head::Function
            | Head::Environment
            | Head::Opaque(_) => Range::ANY,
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
    pub fn name(&self) -> Option<Symbol> {
        self.name.get().map(|variable| variable.name)
    }

    fn unknown(&self, types: &Types) -> &Unknown {
        let unknown = self.number.get_or_init(|| Unknown::new(self.site.depth, self.site.range(types, self.ty)));
        if let Some(variable) = self.name.get() {
            variable.lend_name(unknown, types.head(self.ty));
        }
        unknown
    }

    fn new_part(&self, types: &Types, FieldKey { tag, index }: FieldKey) -> Value {
        let ty = types.constructors(self.ty)[tag][index];
        let part = Value::Anything.settled(types, ty, self.site);
        if self.is_kept.get() {
            part.keep();
        }
        let field = types.declaration(self.ty).and_then(|data| data.constructors[tag].fields[index].name);
        if let (Some(whole), Some(field)) = (self.name.get(), field) {
            part.name_after(types, ty, Variable { name: Symbol::new(&format!("{}.{field}", whole.name)), ..whole });
        }
        part
    }
}

impl Variable {
    fn lend_name(self, unknown: &Unknown, head: Head) {
        let text = || {
            if head == Head::Array || head == Head::String {
                format!("len({})", self.name)
            } else if matches!(head, Head::Data(_)) {
                format!("constructor({})", self.name)
            } else {
                self.name.to_string()
            }
        };
        unknown.call(|| Name { text: text(), bound_at: self.bound_at, is_truth: head == Head::BOOL });
    }
}

impl Value {
    pub fn literal(literal: &Literal) -> Value {
        match literal {
            Literal::Int(number) => Value::Number((*number).into()),
            Literal::Bool(truth) => Value::Truth(Truth::exactly(Formula::Known(*truth))),
            Literal::String(text) => Value::Number((text.len() as i128).into()),
            Literal::Unit | Literal::Float(_) => Value::Anything,
        }
    }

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
                Value::Hidden(Rc::new(Hidden {
                    ty,
                    site,
                    name: Cell::new(None),
                    is_kept: Cell::new(false),
                    number: OnceCell::new(),
                    parts: RefCell::default(),
                }))
            }
            Value::Built(tag, parts) => {
                let settle = |(index, part): (usize, &Value)| {
                    if is_followed(types, ty, tag, index) {
                        part.clone().settled(types, types.constructors(ty)[tag][index], site)
                    } else {
                        Value::Anything
                    }
                };
                Value::Built(tag, parts.iter().enumerate().map(settle).collect())
            }
            Value::Anything | Value::Number(_) | Value::Truth(_) | Value::Hidden(_) | Value::Function(_) => self,
        }
    }

    /// Notes that it can be looked at again.
    pub fn keep(&self) {
        match self {
            Value::Hidden(hidden) if !hidden.is_kept.replace(true) => {
                for part in hidden.parts.borrow().values() {
                    part.keep();
                }
            }
            Value::Built(_, parts) => {
                for part in parts.iter() {
                    part.keep();
                }
            }
            Value::Anything | Value::Number(_) | Value::Truth(_) | Value::Hidden(_) | Value::Function(_) => {}
        }
    }

    pub fn is_kept(&self) -> bool {
        matches!(self, Value::Hidden(hidden) if hidden.is_kept.get())
    }

    /// Whether it has no unknown yet, so that no formula speaks of it.
    pub fn is_unmentioned(&self) -> bool {
        matches!(self, Value::Hidden(hidden) if hidden.number.get().is_none())
    }

    /// Names it in messages, unless it has a variable's name already.
    pub fn name_after(&self, types: &Types, ty: TypeId, variable: Variable) {
        let unknown = match self {
            Value::Hidden(hidden) => {
                let earlier = hidden.name.get().filter(|earlier| !earlier.name.as_str().contains('.'));
                hidden.name.set(earlier.or(Some(variable)));
                hidden.number.get()
            }
            Value::Number(poly) => poly.as_unknown(),
            Value::Anything | Value::Truth(_) | Value::Built(..) | Value::Function(_) => None,
        };
        if let Some(unknown) = unknown {
            variable.lend_name(unknown, types.head(ty));
        }
    }

    /// An integer, a length, or the number of a constructor. For a `Bool`, as for `Truth::as_number`.
    pub fn number(&self, types: &Types) -> Option<Poly> {
        match self {
            Value::Number(poly) => Some(poly.clone()),
            Value::Built(tag, _) => Some((*tag as i128).into()),
            Value::Hidden(hidden) => Some(hidden.unknown(types).clone().into()),
            Value::Truth(truth) => truth.as_number(),
            Value::Anything | Value::Function(_) => None,
        }
    }

    pub fn truth(&self, types: &Types) -> Truth {
        if let Value::Truth(truth) = self {
            return truth.clone();
        }
        self.number(types).map_or(Truth::UNKNOWN, |number| Truth::exactly(Formula::not_negative(number)))
    }

    pub fn part(&self, types: &Types, tag: usize, index: usize) -> Value {
        match self {
            Value::Built(own, parts) if *own == tag => parts[index].clone(),
            Value::Hidden(hidden) if is_followed(types, hidden.ty, tag, index) => {
                let key = FieldKey { tag, index };
                hidden.parts.borrow_mut().get_or_insert_with(key, || hidden.new_part(types, key)).clone()
            }
            Value::Anything
            | Value::Number(_)
            | Value::Truth(_)
            | Value::Built(..)
            | Value::Hidden(_)
            | Value::Function(_) => Value::Anything,
        }
    }

    /// The unknowns that have been made in a parameter so far, each with the way to it.
    fn unknowns(&self, path: &mut Vec<FieldKey>, found: &mut Vec<(Unknown, Vec<FieldKey>)>) {
        let Value::Hidden(hidden) = self else { return };
        if let Some(unknown) = hidden.number.get() {
            found.push((unknown.clone(), path.clone()));
        }
        for (&step, part) in hidden.parts.borrow().iter() {
            path.push(step);
            part.unknowns(path, found);
            path.pop();
        }
    }

    /// For an argument: what it has for the parameter's unknown at the end of a path.
    fn number_at(&self, path: &[FieldKey], unknown: &Unknown, types: &Types) -> Poly {
        let mut value = self.clone();
        for &FieldKey { tag, index } in path {
            // The field of another constructor is never read, so any value will do.
            if matches!(value, Value::Built(own, _) if own != tag) {
                return unknown.range().nearest_to_zero().into();
            }
            value = value.part(types, tag, index);
        }
        value.number(types).unwrap_or_else(|| Unknown::fleeting(unknown.range()).into())
    }

    /// For a parameter: what each of its `wanted` unknowns is in the argument. `None` is all of them.
    pub fn given(&self, argument: &Value, wanted: Option<&Unknowns>, types: &Types) -> Substitution {
        let mut found = Vec::new();
        self.unknowns(&mut Vec::new(), &mut found);
        found.retain(|(unknown, _)| wanted.is_none_or(|wanted| wanted.contains(unknown)));
        found.into_iter().map(|(unknown, path)| (unknown.clone(), argument.number_at(&path, &unknown, types))).collect()
    }
}
