//! Expressions on scalars. Most avoid traps, so that a run gets far; some do not.

use super::model::{GLOB, Ty};
use super::poly::Poly;
use super::scope::{Path, Variable};
use super::{Generator, Way};
use crate::base::operator::IntType;
use crate::fuzz::construct::Construct;

const WAYS: &[Way<Ty>] = &[
    (Construct::Literal, 3, |this, ty| Some(this.literal(ty))),
    (Construct::Arithmetic, 8, Generator::arithmetic),
    (Construct::Unary, 2, Generator::unary),
    (Construct::Conversion, 3, Generator::conversion),
    (Construct::Comparison, 8, |this, ty| (*ty == Ty::Bool).then(|| this.comparison())),
    (Construct::Equality, 3, |this, ty| (*ty == Ty::Bool).then(|| this.equality())?),
    (Construct::ShortCircuit, 3, |this, ty| (*ty == Ty::Bool).then(|| this.short_circuit())),
    (Construct::PlacedTruth, 2, Generator::placed_truth),
    (Construct::Text, 2, Generator::measure),
    (Construct::Input, 1, Generator::input),
    (Construct::Constant, 1, |this, ty| this.choices.chance(40).then(|| this.constant(ty))),
];

const FLOATS: &[&str] = &["0.0", "1.0", "0.1", "2.5", "(-0.0)", "(-7.75)", "255.9", "1.0e19", "4.9e-324", "1.7e308"];
const STRINGS: &[&str] = &[r#""""#, r#""a""#, r#""pear""#, r#""pea""#, r#""é\t\"\\??!""#, r#""%s\x7Fz""#];

impl Generator {
    /// A scalar in `glob`.
    pub(super) fn scalar(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Int(IntType { signed, bits }) => {
                use Construct::{I8, I16, I32, Int, U8, U16, U32, U64};
                self.note([[U8, U16, U32, U64], [I8, I16, I32, Int]][usize::from(*signed)][bits.ilog2() as usize - 3]);
            }
            Ty::Float => self.note(Construct::Float),
            Ty::Unit
            | Ty::Bool
            | Ty::String
            | Ty::Tuple(_)
            | Ty::Ref(_)
            | Ty::Array(_)
            | Ty::Data(_)
            | Ty::Function(_) => {}
        }
        (!self.is_deep()).then(|| self.attempt(WAYS, ty)).flatten().unwrap_or_else(|| self.literal(ty))
    }

    /// A scalar in any live region, which the operation then reads.
    pub(super) fn operand(&mut self, ty: &Ty) -> String {
        let is_readable = |this: &Generator, path: &Path| path.value.ty == *ty && this.is_live(&path.value);
        let Some(path) = self.sometimes(60, |this| this.path(is_readable)) else {
            return self.value(&ty.clone().at(GLOB));
        };
        self.touch(path.value.region);
        self.read(&path)
    }

    /// One whose outcome differs from input to input, as a rule.
    pub(super) fn condition(&mut self) -> String {
        if self.choices.chance(50) {
            return self.operand(&Ty::Bool);
        }
        let is_number = |_: &Generator, each: &Variable| each.value == Ty::INT.at(GLOB);
        let number = self.variable(is_number).map_or_else(|| "1".to_owned(), |variable| self.mention(variable));
        format!("({number} {} {})", self.choices.one_of(&[">", "<=", "!=", "% 5 !=", "<"]), self.choices.below(5))
    }

    /// A literal that takes its type from its context.
    pub(super) fn integer(&mut self, int: IntType) -> i128 {
        let (least, most) = int.range().into_inner();
        match self.choices.below(16) {
            small @ 0..=11 => small as i128,
            12 => (-3).max(least),
            13 => most / 2 + self.choices.below(3) as i128,
            _ => self.choices.one_of(&[most, least, most - 1, (-1).max(least), 100]),
        }
    }

    pub(super) fn literal(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Int(int) => match self.integer(*int) {
                number @ 0.. if *int == IntType::INT => number.to_string(),
                number if *int == IntType::INT => format!("({number})"),
                number => format!("wrap_{}({})", int.name().to_lowercase(), number as i64),
            },
            Ty::Float => self.choices.one_of(FLOATS).to_owned(),
            Ty::String => self.choices.one_of(STRINGS).to_owned(),
            Ty::Bool => self.choices.chance(50).to_string(),
            Ty::Unit | Ty::Tuple(_) | Ty::Ref(_) | Ty::Array(_) | Ty::Data(_) | Ty::Function(_) => {
                unreachable!("it is a scalar")
            }
        }
    }

    fn arithmetic(&mut self, ty: &Ty) -> Option<String> {
        let operators: &[&str] = match ty {
            Ty::Int(int) if self.choices.chance(if *int == IntType::INT { 35 } else { 15 }) => &["+", "-", "*"],
            Ty::Int(_) => &["+%", "-%", "*%", "/", "%", "&", "|", "^", "<<", ">>", "min", "max"],
            Ty::Float => &["+", "-", "*", "/", "min", "max"],
            Ty::String => &["min", "max"],
            Ty::Unit | Ty::Bool | Ty::Tuple(_) | Ty::Ref(_) | Ty::Array(_) | Ty::Data(_) | Ty::Function(_) => {
                return None;
            }
        };
        let operator = self.choices.one_of(operators);
        let left = self.operand(ty);
        let right = match (operator, ty) {
            ("<<" | ">>", Ty::Int(int)) if !self.choices.chance(10) => self.choices.below(int.bits.into()).to_string(),
            ("/" | "%", Ty::Int(_)) if !self.choices.chance(10) => format!("({} | 1)", self.operand(ty)),
            (_, Ty::Int(int)) if !operator.ends_with(['<', '>']) && self.choices.chance(30) => {
                format!("({})", self.integer(*int))
            }
            _ => self.operand(ty),
        };
        let is_function = operator.starts_with('m');
        Some(if is_function { format!("{operator}({left}, {right})") } else { format!("({left} {operator} {right})") })
    }

    fn unary(&mut self, ty: &Ty) -> Option<String> {
        let operators: &[&str] = match ty {
            Ty::Int(int) if int.signed || self.choices.chance(10) => &["~", "- ", "abs"],
            Ty::Int(_) => &["~", "abs"],
            Ty::Float => &["- ", "abs", "sqrt"],
            Ty::Bool => &["not "],
            Ty::Unit | Ty::String | Ty::Tuple(_) | Ty::Ref(_) | Ty::Array(_) | Ty::Data(_) | Ty::Function(_) => {
                return None;
            }
        };
        Some(format!("({}({}))", self.choices.one_of(operators), self.operand(ty)))
    }

    fn conversion(&mut self, ty: &Ty) -> Option<String> {
        let from = Ty::Int(self.int_type());
        let (function, from) = match ty {
            Ty::Int(int) if !self.choices.chance(25) => (format!("wrap_{}", int.name()), from),
            Ty::Int(int) => (int.name(), if self.choices.chance(35) { Ty::Float } else { from }),
            Ty::Float => ("float".to_owned(), from),
            Ty::Unit
            | Ty::Bool
            | Ty::String
            | Ty::Tuple(_)
            | Ty::Ref(_)
            | Ty::Array(_)
            | Ty::Data(_)
            | Ty::Function(_) => return None,
        };
        Some(format!("{}({})", function.to_lowercase(), self.operand(&from)))
    }

    fn comparison(&mut self) -> String {
        let ty = self.scalar_type();
        let operators = &["==", "!=", "<", "<=", ">", ">="][..if ty == Ty::Bool { 2 } else { 6 }];
        format!("({} {} {})", self.operand(&ty), self.choices.one_of(operators), self.operand(&ty))
    }

    fn equality(&mut self) -> Option<String> {
        // Few variables are flat variants, and two values of one must differ in their constructor now and then.
        if self.choices.chance(30) {
            let option = Ty::option(self.scalar_type().at(GLOB)).at(GLOB);
            return Some(format!("({} == {})", self.value(&option), self.value(&option)));
        }
        let path = self.path(|this, path| {
            let value = &path.value;
            !value.ty.is_scalar() && this.types.has_equality(value) && this.is_live(value) && this.can_supply(value)
        })?;
        self.effect.used.extend(self.types.regions(&path.value));
        Some(format!("({} {} {})", self.read(&path), self.choices.one_of(&["==", "!="]), self.value(&path.value)))
    }

    fn short_circuit(&mut self) -> String {
        format!("({} {} {})", self.operand(&Ty::Bool), self.choices.one_of(&["&&", "||"]), self.operand(&Ty::Bool))
    }

    /// A connective whose last operand is a call that gives a `Bool` in a region. Its own result is in `glob`.
    fn placed_truth(&mut self, ty: &Ty) -> Option<String> {
        if *ty != Ty::Bool {
            return None;
        }
        let region = self.region(|_, _| true)?;
        let logic = |this: &mut Generator| {
            let first = this.condition();
            let connective = this.choices.one_of(&["&&", "||"]);
            let call = this.pinning(|this| this.function_around(|this| this.value(&Ty::Bool.at(region))));
            this.touch(region);
            format!("({first} {connective} {call})")
        };
        // As the whole body of a function, it makes a tail call.
        let text = if self.choices.chance(50) { self.function_around(logic) } else { logic(self) };
        if !self.choices.chance(50) {
            return Some(text);
        }
        let name = self.name("b");
        Some(format!("(let {name} = {text} in {name} == (fits [1000000] at {name}))"))
    }

    /// The length of an array or a string, or a byte of a string.
    fn measure(&mut self, ty: &Ty) -> Option<String> {
        let wants_byte = *ty == Ty::Int(IntType::U8);
        (wants_byte || *ty == Ty::INT).then_some(())?;
        let path = self.path(|this, path| {
            (path.value.ty == Ty::String || (matches!(path.value.ty, Ty::Array(_)) && !wants_byte))
                && this.live.contains(&path.value.region)
        })?;
        self.touch(path.value.region);
        let text = self.read(&path);
        Some(match wants_byte {
            true => format!("(if len({text}) > 0 then {text}.[{}] else u8(0))", self.index(&text)),
            false => format!("len({text})"),
        })
    }

    fn input(&mut self, ty: &Ty) -> Option<String> {
        match *ty {
            Ty::INT => {
                Some(self.choices.one_of(&["read_int()", "read_int()", "read_byte()", "arg_count()"]).to_owned())
            }
            Ty::String => Some(self.choices.one_of(&["arg(0)", "arg(arg_count() - 1)"]).to_owned()),
            Ty::Unit
            | Ty::Bool
            | Ty::Int(_)
            | Ty::Float
            | Ty::Tuple(_)
            | Ty::Ref(_)
            | Ty::Array(_)
            | Ty::Data(_)
            | Ty::Function(_) => None,
        }
    }

    fn constant(&mut self, ty: &Ty) -> String {
        let name = self.name("K");
        let mut value = self.literal(ty);
        match ty {
            Ty::Int(int) => value += &format!(" *% ({})", self.integer(*int)),
            Ty::Float => value += &format!(" / {}", self.literal(ty)),
            Ty::Unit
            | Ty::Bool
            | Ty::String
            | Ty::Tuple(_)
            | Ty::Ref(_)
            | Ty::Array(_)
            | Ty::Data(_)
            | Ty::Function(_) => {}
        }
        self.items.push(format!("const {name} = {value}"));
        format!("({name})")
    }

    /// It charges nothing, so that what it is part of can be written twice.
    pub(super) fn index(&mut self, sequence: &str) -> String {
        let kind = self.choices.below(24);
        let number =
            (kind > 12).then(|| self.variable(|this, each| each.value.ty == Ty::INT && this.is_live(&each.value)));
        match (kind, number.flatten()) {
            (6..=11, _) => format!("len({sequence}) - 1"),
            (12, _) => format!("len({sequence})"),
            (_, None) => "0".to_owned(),
            (_, Some(variable)) => {
                self.touch(self.variables[variable].value.region);
                let number = self.mention(variable);
                if kind == 13 { number } else { format!("abs({number} % len({sequence}))") }
            }
        }
    }

    /// A small number, and a bound on it that the checker can know.
    pub(super) fn count(&mut self) -> (String, Poly) {
        let is_bounded = |this: &Generator, each: &Variable| {
            each.most.as_ref().is_some_and(|most| !this.wants_constants || most.degree() == 0)
                && this.is_live(&each.value)
        };
        let Some(variable) = self.sometimes(60, |this| this.variable(is_bounded)) else {
            let count = [2, 3, 1, 4][self.choices.below(4)];
            return (count.to_string(), count.into());
        };
        let name = self.mention(variable);
        let each = self.variables[variable].clone();
        self.touch(each.value.region);
        (if each.value.ty == Ty::INT { name } else { format!("len({name})") }, each.most.unwrap_or_default())
    }
}
