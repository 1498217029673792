//! Concrete types, interned, each with the types of its fields.

use crate::base::data::{DataType, DataTypes, FieldType, Head, WrittenType};
use crate::base::{HashMap, HashSet, IndexVec, define_index, limits};

define_index!(TypeId);

impl TypeId {
    pub const UNIT: TypeId = TypeId::from_raw_unchecked(0);
    pub const BOOL: TypeId = TypeId::from_raw_unchecked(1);
    pub const INT: TypeId = TypeId::from_raw_unchecked(2);
    pub const ENVIRONMENT: TypeId = TypeId::from_raw_unchecked(3);
}

struct Entry {
    head: Head,
    args: Vec<TypeId>,
    /// For each constructor of a tuple or a declared type, the types of its fields.
    constructors: Vec<Vec<TypeId>>,
    size: usize,
    width: Option<u64>,
}

pub struct Types {
    pub data: DataTypes,
    entries: IndexVec<TypeId, Entry>,
    lookup: HashMap<(Head, Vec<TypeId>), TypeId>,
}

/// A type is past one of the limits. The table is of no further use.
pub struct TooBig;

impl Types {
    pub fn new(data: DataTypes) -> Types {
        let mut types = Types { data, entries: IndexVec::default(), lookup: HashMap::default() };
        for head in [Head::Unit, Head::BOOL, Head::INT, Head::Environment] {
            types.intern(head, Vec::new()).ok();
        }
        types
    }

    /// Also interns every type that the new one's fields lead to, so that later phases only read.
    pub fn intern(&mut self, head: Head, args: Vec<TypeId>) -> Result<TypeId, TooBig> {
        let first_new = self.entries.len();
        let ty = self.add(head, args)?;
        let mut next = first_new;
        while next < self.entries.len() {
            self.entries[TypeId::new(next)].constructors = self.expand(TypeId::new(next))?;
            next += 1;
        }
        for new in first_new..next {
            self.measure(TypeId::new(new), 0)?;
        }
        Ok(ty)
    }

    fn add(&mut self, head: Head, args: Vec<TypeId>) -> Result<TypeId, TooBig> {
        let key = (head, args);
        if let Some(&known) = self.lookup.get(&key) {
            return Ok(known);
        }
        let size = 1 + key.1.iter().map(|&arg| self.entries[arg].size).sum::<usize>();
        if size > limits::TYPE_SIZE || self.entries.len() > limits::TYPES {
            return Err(TooBig);
        }
        let ty = self.entries.push(Entry { head, args: key.1.clone(), constructors: Vec::new(), size, width: None });
        self.lookup.insert(key, ty);
        Ok(ty)
    }

    fn expand(&mut self, ty: TypeId) -> Result<Vec<Vec<TypeId>>, TooBig> {
        let params = self.args(ty).to_vec();
        match self.head(ty) {
            Head::Tuple => Ok(vec![params]),
            Head::Data(id) => (self.data[id].constructors.clone().iter())
                .map(|constructor| constructor.fields.iter().map(|field| self.add_field(&field.ty, &params)).collect())
                .collect(),
            Head::Unit
            | Head::Scalar(_)
            | Head::String
            | Head::Ref
            | Head::Array
            | Head::Function
            | Head::Environment
            | Head::Opaque(_) => Ok(Vec::new()),
        }
    }

    fn add_field(&mut self, field: &FieldType, params: &[TypeId]) -> Result<TypeId, TooBig> {
        match field {
            FieldType::Param(index) => Ok(params[*index]),
            FieldType::Applied { head, args, .. } => {
                let args = args.iter().map(|arg| self.add_field(arg, params)).collect::<Result<_, _>>()?;
                self.add(*head, args)
            }
        }
    }

    fn measure(&mut self, ty: TypeId, depth: usize) -> Result<u64, TooBig> {
        if let Some(width) = self.entries[ty].width {
            return Ok(width);
        }
        let mut width = 1;
        if self.is_flat_compound(ty) && depth <= limits::TYPE_SIZE {
            let constructors = self.entries[ty].constructors.clone();
            for fields in &constructors {
                let sum = fields.iter().map(|&field| self.measure(field, depth + 1)).sum::<Result<u64, TooBig>>()?;
                width = width.max(sum + u64::from(constructors.len() > 1));
            }
        }
        if depth.max(width as usize) > limits::TYPE_SIZE {
            return Err(TooBig);
        }
        self.entries[ty].width = Some(width);
        Ok(width)
    }

    pub fn head(&self, ty: TypeId) -> Head {
        self.entries[ty].head
    }

    pub fn args(&self, ty: TypeId) -> &[TypeId] {
        &self.entries[ty].args
    }

    pub fn constructors(&self, ty: TypeId) -> &[Vec<TypeId>] {
        &self.entries[ty].constructors
    }

    /// The constructor whose fields can be set: a record's only one, or a list's `Cons`.
    pub fn settable_tag(&self, ty: TypeId) -> usize {
        self.constructors(ty).len() - 1
    }

    /// The units that a value takes as a field.
    pub fn width(&self, ty: TypeId) -> u64 {
        self.entries[ty].width.unwrap_or(1)
    }

    pub fn declaration(&self, ty: TypeId) -> Option<&DataType> {
        if let Head::Data(id) = self.head(ty) { Some(&self.data[id]) } else { None }
    }

    pub fn is_boxed(&self, ty: TypeId) -> bool {
        match self.head(ty) {
            Head::Ref | Head::Array | Head::Function | Head::Environment => true,
            Head::Data(id) => self.data[id].is_boxed(),
            Head::Unit | Head::Scalar(_) | Head::String | Head::Tuple | Head::Opaque(_) => false,
        }
    }

    /// A tuple, or a declared type that is not boxed.
    pub fn is_flat_compound(&self, ty: TypeId) -> bool {
        matches!(self.head(ty), Head::Tuple | Head::Data(_)) && !self.is_boxed(ty)
    }

    /// The first of the scalars and boxed types that a value is made of to pass the test.
    pub fn find_leaf(&self, ty: TypeId, test: impl Fn(TypeId) -> bool) -> Option<TypeId> {
        let mut pending = vec![ty];
        let mut seen = HashSet::default();
        while let Some(next) = pending.pop() {
            if self.is_flat_compound(next) {
                pending.extend(self.constructors(next).iter().flatten().filter(|&&field| seen.insert(field)));
            } else if test(next) {
                return Some(next);
            }
        }
        None
    }

    pub fn write(&self, ty: TypeId) -> WrittenType {
        let args: Vec<WrittenType> = self.args(ty).iter().map(|&arg| self.write(arg)).collect();
        WrittenType::applied(self.head(ty), &args, &self.data)
    }

    pub fn show(&self, ty: TypeId) -> String {
        self.write(ty).0
    }
}
