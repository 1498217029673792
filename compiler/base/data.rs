//! Type constructors and declared types.

use super::scalar::{FloatType, IntType, Scalar};
use super::{Code, Diagnostic, IndexVec, Span, Symbol, define_index};

define_index!(
    DataId,
    /// A place that a field asks for with `@ name`.
    MarkId,
);

/// The outermost constructor of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Unit,
    Scalar(Scalar),
    String,
    Tuple,
    Ref,
    Array,
    Function,
    Data(DataId),
    /// A closure before it is given one of its types. No program can write it.
    Environment,
    /// Stands in for a type variable of a function that nobody calls.
    Opaque(u32),
}

impl Head {
    pub const BOOL: Head = Head::Scalar(Scalar::Bool);
    pub const INT: Head = Head::Scalar(Scalar::Int(IntType::INT));
    pub const U8: Head = Head::Scalar(Scalar::Int(IntType::U8));
    pub const FLOAT: Head = Head::Scalar(Scalar::Float(FloatType::F64));

    pub fn scalar(self) -> Option<Scalar> {
        match self {
            Head::Scalar(scalar) => Some(scalar),
            Head::Unit
            | Head::String
            | Head::Tuple
            | Head::Ref
            | Head::Array
            | Head::Function
            | Head::Data(_)
            | Head::Environment
            | Head::Opaque(_) => None,
        }
    }

    pub fn int(self) -> Option<IntType> {
        self.scalar()?.int()
    }

    pub fn is_number(self) -> bool {
        self.scalar().is_some_and(Scalar::is_number)
    }
}

pub type DataTypes = IndexVec<DataId, DataType>;

#[derive(Clone)]
pub struct DataType {
    pub name: Symbol,
    pub span: Span,
    pub param_count: usize,
    pub constructors: Vec<Constructor>,
    pub is_record: bool,
    pub is_recursive: bool,
    pub is_mutable: bool,
    /// Whether any part of a value lies in `Slot::Home`.
    pub uses_home: bool,
    /// The marks of its own fields and of the types that they mention.
    pub marks: Vec<MarkId>,
}

impl DataType {
    pub fn is_boxed(&self) -> bool {
        self.is_recursive || self.is_mutable
    }

    /// Whether a boxed value needs a cell to tell its constructor.
    pub fn is_tagged(&self) -> bool {
        self.constructors.iter().filter(|constructor| !constructor.fields.is_empty()).nth(1).is_some()
    }

    pub fn field_index(&self, name: Symbol) -> Option<usize> {
        self.constructors[0].fields.iter().position(|field| field.name == Some(name))
    }

    pub fn no_such_field(&self, name: Symbol, span: Span) -> Diagnostic {
        let known = self.constructors[0].fields.iter().filter_map(|field| field.name).map(Symbol::as_str);
        Diagnostic::new(Code::Type, span, format!("`{}` has no field `{name}`", self.name))
            .suggest(name.as_str(), known)
    }
}

#[derive(Clone)]
pub struct Constructor {
    pub name: Symbol,
    pub fields: Vec<Field>,
}

#[derive(Clone)]
pub struct Field {
    pub name: Option<Symbol>,
    pub mutable: bool,
    pub ty: FieldType,
}

/// A type as written in a field, with the place of each part.
#[derive(Clone)]
pub enum FieldType {
    Param(usize),
    /// `home` is the `Slot::Home` of the part's own fields; for a boxed part it equals `place`.
    Applied {
        head: Head,
        args: Vec<FieldType>,
        place: Slot,
        home: Slot,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    Glob,
    /// The one region of the boxed types that the fields mention. For a boxed type it is the value's own.
    Home,
    Mark(MarkId),
}

/// How tightly a written type holds together, from `a -> b` to `(a, b)`.
#[derive(Clone, Copy, PartialEq)]
pub enum Binding {
    Arrow,
    Application,
    Atom,
}

impl Binding {
    fn tightness(self) -> u8 {
        match self {
            Binding::Arrow => 0,
            Binding::Application => 1,
            Binding::Atom => 2,
        }
    }
}

#[derive(Clone)]
pub struct WrittenType(pub String, pub Binding);

impl WrittenType {
    pub fn atom(text: impl Into<String>) -> WrittenType {
        WrittenType(text.into(), Binding::Atom)
    }

    /// `a`, `b`, ... `z`, `a1`, ...
    pub fn variable(number: usize) -> WrittenType {
        let round = if number < 26 { String::new() } else { (number / 26).to_string() };
        WrittenType::atom(format!("{}{round}", char::from(b'a' + (number % 26) as u8)))
    }

    pub fn at_least(&self, binding: Binding) -> String {
        if self.1.tightness() < binding.tightness() { format!("({})", self.0) } else { self.0.clone() }
    }

    pub fn applied(head: Head, args: &[WrittenType], data: &DataTypes) -> WrittenType {
        let name = match head {
            Head::Opaque(number) => return WrittenType::variable(number as usize),
            Head::Tuple => {
                let parts: Vec<&str> = args.iter().map(|arg| arg.0.as_str()).collect();
                return WrittenType::atom(format!("({})", parts.join(", ")));
            }
            Head::Function => {
                let text = format!("{} -> {}", args[0].at_least(Binding::Application), args[1].0);
                return WrittenType(text, Binding::Arrow);
            }
            Head::Scalar(scalar) => scalar.name(),
            Head::Data(id) => data[id].name.to_string(),
            Head::Unit => "Unit".to_owned(),
            Head::String => "String".to_owned(),
            Head::Ref => "Ref".to_owned(),
            Head::Array => "Array".to_owned(),
            Head::Environment => "Closure".to_owned(),
        };
        let text = args.iter().fold(name, |text, arg| text + " " + &arg.at_least(Binding::Atom));
        WrittenType(text, if args.is_empty() { Binding::Atom } else { Binding::Application })
    }
}
