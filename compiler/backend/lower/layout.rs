//! How values lie in rows of scalars, and objects in records.

use crate::backend::lir::{Kind, Module, Record, RecordId, Var};
use crate::base::HashMap;
use crate::base::data::{Field, Head};
use crate::ir::ownership::{Owner, Ownership};
use crate::ir::{FunctionId, Program, SiteId, TypeId, units};
use std::rc::Rc;

/// Slot 0 is the value's region. Slot 1 is its scalar or pointer, or the tag of a flat type that has several
/// constructors. The constructors share the slots after that.
pub struct Layout {
    pub kinds: Vec<Kind>,
    /// For each constructor and field of a flat type, where the slots of that field lie.
    pub fields: Vec<Vec<Vec<usize>>>,
}

/// Where a slot of an object's part is kept.
#[derive(Clone, Copy)]
pub enum Storage {
    Field(Var),
    /// Its type says that it is the object's own region.
    Home,
    Glob,
}

pub struct Object {
    pub record: RecordId,
    /// The field for the tag, and the tag.
    pub tag: Option<(Var, usize)>,
    pub parts: Vec<Vec<Storage>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape {
    Constructor(TypeId, usize),
    /// A ref's cell, or an array's element.
    Content(TypeId),
    Closure(SiteId),
}

pub struct Layouts<'a> {
    program: &'a Program,
    layouts: HashMap<TypeId, Rc<Layout>>,
    owners: HashMap<(TypeId, Ownership), Rc<[Option<Owner>]>>,
    objects: HashMap<Shape, Rc<Object>>,
}

impl<'a> Layouts<'a> {
    pub fn new(program: &'a Program) -> Layouts<'a> {
        Layouts { program, layouts: HashMap::default(), owners: HashMap::default(), objects: HashMap::default() }
    }

    pub fn of(&mut self, ty: TypeId) -> Rc<Layout> {
        if let Some(known) = self.layouts.get(&ty) {
            return known.clone();
        }
        let single = |kind: Kind| Layout { kinds: vec![Kind::Region, kind], fields: Vec::new() };
        let layout = Rc::new(match self.program.types.head(ty) {
            Head::Tuple => self.compound(ty),
            Head::Data(_) if self.program.types.is_flat_compound(ty) => self.compound(ty),
            Head::Unit => Layout { kinds: vec![Kind::Region], fields: Vec::new() },
            Head::Scalar(scalar) => single(scalar.into()),
            Head::String
            | Head::Ref
            | Head::Array
            | Head::Function
            | Head::Data(_)
            | Head::Environment
            | Head::Opaque(_) => single(Kind::Pointer),
        });
        self.layouts.insert(ty, layout.clone());
        layout
    }

    fn compound(&mut self, ty: TypeId) -> Layout {
        let constructors = self.program.types.constructors(ty);
        let mut kinds = if constructors.len() > 1 { vec![Kind::Region, Kind::TAG] } else { vec![Kind::Region] };
        // The slots for data, and those for regions.
        let mut pools: [Vec<usize>; 2] = Default::default();
        let mut fields = Vec::new();
        for field_types in constructors {
            let mut taken = [0, 0];
            let mut place = |&kind: &Kind| {
                let pool = usize::from(kind == Kind::Region);
                if taken[pool] == pools[pool].len() {
                    pools[pool].push(kinds.len());
                    kinds.push(kind);
                }
                let slot = pools[pool][taken[pool]];
                taken[pool] += 1;
                kinds[slot] = if kinds[slot] == kind { kind } else { Kind::WORD };
                slot
            };
            fields
                .push(field_types.iter().map(|&field| self.of(field).kinds.iter().map(&mut place).collect()).collect());
        }
        Layout { kinds, fields }
    }

    /// For each region slot of a value, whose region its type says that it is.
    fn owners(&mut self, ty: TypeId, ownership: Ownership) -> Rc<[Option<Owner>]> {
        let key = (ty, ownership);
        if let Some(known) = self.owners.get(&key) {
            return known.clone();
        }
        let (layout, types) = (self.of(ty), &self.program.types);
        let mut owners = vec![None; layout.kinds.len()];
        owners[0] = Some(key.1.place);
        for (tag, fields) in layout.fields.iter().enumerate() {
            for (index, slots) in fields.iter().enumerate() {
                let inner = self.owners(types.constructors(ty)[tag][index], key.1.field(types, ty, tag, index));
                for (&slot, &owner) in slots.iter().zip(inner.iter()) {
                    owners[slot] =
                        if owners[slot].is_none() || owners[slot] == owner { owner } else { Some(Owner::Other) };
                }
            }
        }
        self.owners.entry(key).or_insert(owners.into()).clone()
    }

    /// The number of a closure's code among all others. Top-level functions come after the sites.
    pub fn function_tag(&self, function: FunctionId) -> usize {
        self.program.functions[function].site.map_or(self.program.sites.len() + function.index(), |site| site.index())
    }

    pub fn object(&mut self, module: &mut Module, shape: Shape) -> Rc<Object> {
        if let Some(known) = self.objects.get(&shape) {
            return known.clone();
        }
        let Blueprint { name, tag, parts, charged_bytes } = blueprint(self.program, shape);
        let tag = tag.map(|tag| (module.new_var("tag", Kind::TAG), tag));
        let mut fields: Vec<Var> = tag.iter().map(|(field, _)| *field).collect();
        let mut store = |(name, ty, ownership): Part| {
            let (layout, owners) = (self.of(ty), self.owners(ty, ownership));
            let storage = |(&kind, owner): (&Kind, &Option<Owner>)| match owner {
                Some(Owner::Home) => Storage::Home,
                Some(Owner::Glob) => Storage::Glob,
                _ => {
                    fields.push(module.new_var(name, kind));
                    Storage::Field(fields[fields.len() - 1])
                }
            };
            layout.kinds.iter().zip(owners.iter()).map(storage).collect()
        };
        let parts = parts.into_iter().map(&mut store).collect();
        // The runtime finds a tag or a byte at the start of its record.
        fields.sort_by_key(|&field| module.vars[field].kind == Kind::Region);
        let record =
            module.records.push(Record { name, fields, charged_bytes, is_closure: matches!(shape, Shape::Closure(_)) });
        self.objects.entry(shape).or_insert(Rc::new(Object { record, tag, parts })).clone()
    }
}

type Part = (&'static str, TypeId, Ownership);

struct Blueprint {
    name: String,
    tag: Option<usize>,
    parts: Vec<Part>,
    charged_bytes: u64,
}

fn blueprint(program: &Program, shape: Shape) -> Blueprint {
    let types = &program.types;
    match shape {
        Shape::Constructor(ty, tag) => {
            let data = types.declaration(ty).expect("only declared types have boxed constructors");
            let fields = data.constructors[tag].fields.iter().zip(&types.constructors(ty)[tag]).enumerate();
            let part = |(index, (field, &field_type)): (usize, (&Field, &TypeId))| {
                (
                    field.name.map_or("field", |name| name.as_str()),
                    field_type,
                    Ownership::ROOT.field(types, ty, tag, index),
                )
            };
            Blueprint {
                name: data.constructors[tag].name.to_string(),
                tag: data.is_tagged().then_some(tag),
                parts: fields.map(part).collect(),
                charged_bytes: 8 * units::constructor(types, ty, tag),
            }
        }
        Shape::Content(ty) => {
            let (content, is_array) = (types.args(ty)[0], types.head(ty) == Head::Array);
            Blueprint {
                name: if is_array { "element" } else { "cell" }.to_owned(),
                tag: None,
                parts: vec![("value", content, Ownership::OTHER)],
                charged_bytes: if is_array { units::element_bytes(types, content) } else { 8 * types.width(content) },
            }
        }
        Shape::Closure(site) => {
            let captures = program.sites[site].captures.iter().map(|&var| &program.vars[var]);
            Blueprint {
                name: format!("{}_closure", program.vars[program.sites[site].own].name),
                tag: Some(site.index()),
                parts: captures.map(|var| (var.name.as_str(), var.ty, Ownership::OTHER)).collect(),
                charged_bytes: 8 * units::closure(program, site),
            }
        }
    }
}
