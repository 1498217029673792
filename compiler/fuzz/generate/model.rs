//! Types with a region for each part, and what the language says of their sizes.

use super::cost::Cost;
use crate::base::operator::IntType;
use std::collections::BTreeSet;

/// One region of a run, or of each trip or call of the code that makes it.
pub type Region = usize;
pub type Regions = BTreeSet<Region>;
pub const GLOB: Region = 0;

#[derive(Clone, PartialEq)]
pub struct Placed {
    pub ty: Ty,
    pub region: Region,
}

#[derive(Clone, PartialEq)]
pub enum Ty {
    Unit,
    Bool,
    Int(IntType),
    Float,
    String,
    Tuple(Vec<Placed>),
    Ref(Box<Placed>),
    Array(Box<Placed>),
    Data(Data),
    /// Its number among `Types::functions`.
    Function(usize),
}

#[derive(Clone, PartialEq)]
pub struct Data {
    pub declaration: usize,
    pub args: Vec<Placed>,
    /// That of its boxed fields, which for a boxed type is its own.
    pub home: Region,
    pub mark: Region,
}

#[derive(Clone, PartialEq)]
pub enum Field {
    /// A flat type without places.
    Plain(Ty),
    Param(usize),
    Own,
    MaybeOwn,
    AtHome(Ty),
    Marked(Ty),
}

pub struct Constructor {
    pub name: String,
    pub fields: Vec<Field>,
}

/// Its first constructor has no `Field::Own`.
pub struct Declaration {
    pub name: String,
    pub param_count: usize,
    pub constructors: Vec<Constructor>,
    pub is_record: bool,
    /// All its fields are.
    pub is_mutable: bool,
}

pub struct FunctionType {
    pub param: Placed,
    pub result: Placed,
    /// The regions that a call may use, and those of them that it frees.
    pub reach: Regions,
    pub frees: Regions,
    /// The regions of its result that are new with each call.
    pub makes: Regions,
    /// One for each lambda of this type.
    pub costs: Vec<Cost>,
    /// More lambdas of this type may be written.
    pub is_open: bool,
}

pub struct Types {
    pub declarations: Vec<Declaration>,
    pub functions: Vec<FunctionType>,
}

pub const OPTION: usize = 0;

impl Ty {
    pub const INT: Ty = Ty::Int(IntType::INT);

    pub fn at(self, region: Region) -> Placed {
        Placed { ty: self, region }
    }

    pub fn option(content: Placed) -> Ty {
        Ty::Data(Data { declaration: OPTION, args: vec![content], home: GLOB, mark: GLOB })
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Ty::Bool | Ty::Int(_) | Ty::Float | Ty::String)
    }

    pub fn args(&self) -> &[Placed] {
        match self {
            Ty::Tuple(parts) | Ty::Data(Data { args: parts, .. }) => parts,
            Ty::Ref(content) | Ty::Array(content) => std::slice::from_ref(content),
            Ty::Unit | Ty::Bool | Ty::Int(_) | Ty::Float | Ty::String | Ty::Function(_) => &[],
        }
    }
}

impl Placed {
    pub fn has_function(&self) -> bool {
        matches!(self.ty, Ty::Function(_)) || self.ty.args().iter().any(Placed::has_function)
    }

    /// For a type without functions.
    pub fn replaced(&self, old: Region, new: Region) -> Placed {
        let rename = |region: Region| if region == old { new } else { region };
        let part = |part: &Placed| part.replaced(old, new);
        let ty = match &self.ty {
            Ty::Tuple(parts) => Ty::Tuple(parts.iter().map(part).collect()),
            Ty::Ref(content) => Ty::Ref(Box::new(part(content))),
            Ty::Array(element) => Ty::Array(Box::new(part(element))),
            Ty::Data(data) => Ty::Data(Data {
                args: data.args.iter().map(part).collect(),
                home: rename(data.home),
                mark: rename(data.mark),
                ..*data
            }),
            Ty::Unit | Ty::Bool | Ty::Int(_) | Ty::Float | Ty::String | Ty::Function(_) => self.ty.clone(),
        };
        ty.at(rename(self.region))
    }
}

impl Declaration {
    pub fn has_field(&self, wanted: impl Fn(&Field) -> bool) -> bool {
        self.constructors.iter().flat_map(|constructor| &constructor.fields).any(wanted)
    }

    pub fn is_recursive(&self) -> bool {
        self.has_field(|field| matches!(field, Field::Own | Field::MaybeOwn))
    }

    pub fn is_boxed(&self) -> bool {
        self.is_mutable || self.is_recursive()
    }

    pub fn field_name(&self, index: usize) -> String {
        format!("{}_{index}", self.name.to_lowercase())
    }

    /// As an expression or as a pattern.
    pub fn applied(&self, tag: usize, parts: Vec<String>) -> String {
        let name = &self.constructors[tag].name;
        if self.is_record {
            let fields = parts.iter().enumerate().map(|(index, part)| format!("{} = {part}", self.field_name(index)));
            return format!("{name} {{ {} }}", fields.collect::<Vec<_>>().join(", "));
        }
        if parts.is_empty() { name.clone() } else { format!("{name}({})", parts.join(", ")) }
    }
}

impl Types {
    pub fn predefined() -> Types {
        let variant = |name: &str, param_count: usize, constructors: [(&str, Vec<Field>); 2]| Declaration {
            name: name.to_owned(),
            param_count,
            constructors: constructors.map(|(name, fields)| Constructor { name: name.to_owned(), fields }).into(),
            is_record: false,
            is_mutable: false,
        };
        let declarations = vec![
            variant("Option", 1, [("None", vec![]), ("Some", vec![Field::Param(0)])]),
            variant("List", 1, [("Nil", vec![]), ("Cons", vec![Field::Param(0), Field::Own])]),
            variant("Result", 2, [("Ok", vec![Field::Param(0)]), ("Err", vec![Field::Param(1)])]),
        ];
        Types { declarations, functions: Vec::new() }
    }

    pub fn declaration(&self, ty: &Ty) -> Option<&Declaration> {
        if let Ty::Data(data) = ty { Some(&self.declarations[data.declaration]) } else { None }
    }

    pub fn is_boxed(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Ref(_) | Ty::Array(_) | Ty::Function(_))
            || self.declaration(ty).is_some_and(Declaration::is_boxed)
    }

    pub fn constructor_count(&self, ty: &Ty) -> usize {
        self.declaration(ty).map_or(1, |declaration| declaration.constructors.len())
    }

    /// A tuple, a ref and an array each have the one constructor 0.
    pub fn fields(&self, value: &Placed, tag: usize) -> Vec<Placed> {
        let Ty::Data(data) = &value.ty else { return value.ty.args().to_vec() };
        let placed = |field: &Field| match field {
            Field::Plain(ty) => ty.clone().at(GLOB),
            Field::Param(index) => data.args[*index].clone(),
            Field::Own => value.clone(),
            Field::MaybeOwn => Ty::option(value.clone()).at(GLOB),
            Field::AtHome(ty) => ty.clone().at(data.home),
            Field::Marked(ty) => ty.clone().at(data.mark),
        };
        self.declarations[data.declaration].constructors[tag].fields.iter().map(placed).collect()
    }

    pub fn fields_width(&self, value: &Placed, tag: usize) -> u64 {
        self.fields(value, tag).iter().map(|field| self.width(field)).sum()
    }

    pub fn width(&self, value: &Placed) -> u64 {
        let count = self.constructor_count(&value.ty);
        let widest = (0..count).filter(|_| !self.is_boxed(&value.ty)).map(|tag| self.fields_width(value, tag)).max();
        widest.map_or(1, |widest| (widest + u64::from(count > 1)).max(1))
    }

    /// What a copy of the value would be.
    pub fn moved(&self, value: &Placed, region: Region) -> Placed {
        if let Ty::Data(data) = &value.ty
            && self.is_boxed(&value.ty)
        {
            return Ty::Data(Data { home: region, ..data.clone() }).at(region);
        }
        value.ty.clone().at(region)
    }

    pub fn regions(&self, value: &Placed) -> Regions {
        let mut regions: Regions = value.ty.args().iter().flat_map(|part| self.regions(part)).collect();
        match &value.ty {
            Ty::Data(data) => regions.extend([data.home, data.mark]),
            Ty::Function(id) => regions.extend(&self.functions[*id].reach),
            Ty::Unit | Ty::Bool | Ty::Int(_) | Ty::Float | Ty::String | Ty::Tuple(_) | Ty::Ref(_) | Ty::Array(_) => {}
        }
        regions.insert(value.region);
        regions
    }

    pub fn has_equality(&self, value: &Placed) -> bool {
        match self.declaration(&value.ty) {
            Some(declaration) if declaration.is_boxed() => declaration.is_mutable,
            _ if self.is_boxed(&value.ty) => matches!(value.ty, Ty::Ref(_)),
            _ => (0..self.constructor_count(&value.ty))
                .all(|tag| self.fields(value, tag).iter().all(|field| self.has_equality(field))),
        }
    }

    /// Whether no use of such a value can make inference take it for another type.
    pub fn is_inferred(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Int(int) => *int == IntType::INT,
            Ty::Float | Ty::String => false,
            Ty::Function(id) => {
                [&self.functions[*id].param, &self.functions[*id].result].iter().all(|part| self.is_inferred(&part.ty))
            }
            Ty::Unit | Ty::Bool | Ty::Tuple(_) | Ty::Ref(_) | Ty::Array(_) | Ty::Data(_) => {
                ty.args().iter().all(|part| self.is_inferred(&part.ty))
            }
        }
    }

    pub fn written(&self, ty: &Ty) -> String {
        self.written_with(ty, &|_| None)
    }

    /// With the places of those parts for which there is a name.
    pub fn written_with(&self, ty: &Ty, place: &dyn Fn(Region) -> Option<String>) -> String {
        let part = |part: &Placed| {
            let written = self.written_with(&part.ty, place);
            place(part.region).map_or(written.clone(), |place| format!("({written} @ {place})"))
        };
        let args: Vec<String> = ty.args().iter().map(part).collect();
        match ty {
            Ty::Unit => "Unit".to_owned(),
            Ty::Bool => "Bool".to_owned(),
            Ty::Int(int) => int.name(),
            Ty::Float => "Float".to_owned(),
            Ty::String => "String".to_owned(),
            Ty::Tuple(_) => format!("({})", args.join(", ")),
            Ty::Ref(_) => format!("(Ref {})", args[0]),
            Ty::Array(_) => format!("(Array {})", args[0]),
            Ty::Data(data) if args.is_empty() => self.declarations[data.declaration].name.clone(),
            Ty::Data(data) => format!("({} {})", self.declarations[data.declaration].name, args.join(" ")),
            Ty::Function(id) => {
                let function = &self.functions[*id];
                format!("({} -> {})", self.written(&function.param.ty), self.written(&function.result.ty))
            }
        }
    }

    /// Whether some part is in the region in a way that no annotation can say.
    pub fn hides(&self, value: &Placed, region: Region) -> bool {
        matches!(&value.ty, Ty::Data(data) if data.mark == region || (data.home == region && !self.is_boxed(&value.ty)))
            || value.ty.args().iter().any(|part| self.hides(part, region))
    }
}
