//! The state of inference: variables, schemes, and how a clash is reported.

use super::Typing;
use super::exhaustive::Coverage;
use super::fields::FieldUse;
use super::table::{Clash, Class, Node, Table, Ty};
use crate::base::data::{DataId, FieldType, Head};
use crate::base::{Code, Diagnostic, HashMap, HashSet, Span, limits};
use crate::names::habits;
use crate::names::hir::{self, Clause, ExprId, Function, ItemId, Program, TypeVarId};

#[derive(Clone)]
pub struct Scheme {
    pub ty: Ty,
    pub generics: Vec<Ty>,
    /// The variable that `@ (T)` instantiates.
    pub first: Option<Ty>,
}

/// One use of a name.
pub struct Instance {
    pub ty: Ty,
    /// What stands for the scheme's first variable in it.
    pub first: Option<Ty>,
}

pub struct Inference<'a> {
    pub program: &'a Program,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    pub typing: Typing,
    pub level: u32,
    pub error: Ty,
    /// The items being inferred, which have one type until they are done.
    pub unfinished: HashSet<ItemId>,
    /// These four wait for the end of the declaration, when all context is known.
    pub numbers: Vec<Ty>,
    pub literals: Vec<(i128, Ty, Span)>,
    pub postponed_fields: Vec<FieldUse<'a>>,
    pub coverage: Vec<Coverage<'a>>,
    type_vars: HashMap<TypeVarId, Ty>,
    simple: HashMap<Head, Ty>,
}

impl<'a> Inference<'a> {
    pub fn new(program: &'a Program, diagnostics: &'a mut Vec<Diagnostic>) -> Inference<'a> {
        let mut table = Table::default();
        let error = table.add(Node::Error);
        let unknown = Scheme { ty: error, generics: Vec::new(), first: None };
        let typing = Typing {
            table,
            exprs: (0..program.expr_count).map(|_| error).collect(),
            items: program.items.iter().map(|_| unknown.clone()).collect(),
            locals: program.locals.iter().map(|_| unknown.clone()).collect(),
            instances: HashMap::default(),
            order: Vec::new(),
        };
        Inference {
            program,
            diagnostics,
            typing,
            level: 0,
            error,
            unfinished: HashSet::default(),
            numbers: Vec::new(),
            literals: Vec::new(),
            postponed_fields: Vec::new(),
            coverage: Vec::new(),
            type_vars: HashMap::default(),
            simple: HashMap::default(),
        }
    }

    pub fn fresh(&mut self) -> Ty {
        self.typing.table.add(Node::Variable { level: self.level, class: Class::Any })
    }

    pub fn fresh_number(&mut self, class: Class) -> Ty {
        let ty = self.typing.table.add(Node::Variable { level: self.level, class });
        self.numbers.push(ty);
        ty
    }

    pub fn simple(&mut self, head: Head) -> Ty {
        *self.simple.entry(head).or_insert_with(|| self.typing.table.add(Node::Applied(head, [].into())))
    }

    pub fn applied(&mut self, head: Head, args: &[Ty]) -> Ty {
        self.typing.table.add(Node::Applied(head, args.into()))
    }

    pub fn show(&self, ty: Ty) -> String {
        let [text] = self.typing.table.show([ty], &self.program.data);
        text
    }

    pub fn is_number(&self, ty: Ty) -> bool {
        match self.typing.table.resolve(ty).1 {
            Node::Variable { class, .. } => *class != Class::Any,
            Node::Applied(head, _) => head.is_number(),
            Node::Error | Node::Link(_) => false,
        }
    }

    pub fn refuse(&mut self, error: Diagnostic) -> Ty {
        self.diagnostics.push(error);
        self.error
    }

    /// The argument types of a new instance of a declared type, and that instance.
    pub fn fresh_data(&mut self, id: DataId) -> (Vec<Ty>, Ty) {
        let args: Vec<Ty> = (0..self.program.data[id].param_count).map(|_| self.fresh()).collect();
        let ty = self.applied(Head::Data(id), &args);
        (args, ty)
    }

    pub fn field_type(&mut self, field: &FieldType, params: &[Ty]) -> Ty {
        match field {
            FieldType::Param(index) => params[*index],
            FieldType::Applied { head, args, .. } => {
                let args: Vec<Ty> = args.iter().map(|arg| self.field_type(arg, params)).collect();
                self.applied(*head, &args)
            }
        }
    }

    pub fn annotation(&mut self, ty: &hir::Type) -> Ty {
        match &ty.kind {
            hir::TypeKind::Error => self.error,
            hir::TypeKind::Variable(var) => self.type_vars[var],
            hir::TypeKind::Applied(head, args) => {
                let args: Vec<Ty> = args.iter().map(|arg| self.annotation(arg)).collect();
                self.applied(*head, &args)
            }
        }
    }

    pub fn signature(&mut self, function: &'a Function) -> Ty {
        for &var in &function.type_vars {
            let ty = self.fresh();
            self.type_vars.insert(var, ty);
        }
        let param = self.fresh();
        self.irrefutable(&function.param, param);
        let result = match &function.result {
            Some(annotation) => self.annotation(annotation),
            None => self.fresh(),
        };
        self.applied(Head::Function, &[param, result])
    }

    pub fn body(&mut self, function: &'a Function, signature: Ty) {
        let result = self.typing.table.args(signature)[1];
        self.check(&function.body, result);
        // After the body, which knows more of the types: `len(s)` alone would make `s` an array.
        for clause in &function.clauses {
            match clause {
                Clause::Where(predicate) => self.check_simple(predicate, Head::BOOL),
                Clause::Ensures(local, predicate) => {
                    self.typing.locals[*local].ty = result;
                    self.check_simple(predicate, Head::BOOL);
                }
                Clause::Spends { size, .. } => self.check_simple(size, Head::INT),
            }
        }
    }

    /// A polymorphic function must work for any types that its annotations name.
    pub fn check_type_variables(&mut self, function: &Function) {
        let mut seen = HashMap::default();
        for var in &function.type_vars {
            let name = self.program.type_vars[*var];
            let forced = match self.typing.table.resolve(self.type_vars[var]) {
                (ty, Node::Variable { class: Class::Any, .. }) => {
                    seen.insert(ty, name.name).map(|name| name.to_string())
                }
                (_, Node::Error) => None,
                (ty, Node::Variable { .. } | Node::Applied(..) | Node::Link(_)) => Some(self.show(ty)),
            };
            if let Some(forced) = forced {
                let message =
                    format!("`{}` stands for any type, but the function needs it to be `{forced}`", name.name);
                let error = Diagnostic::new(Code::Type, name.span, message);
                self.diagnostics.push(match habits::instead_of_type(name.name.as_str()) {
                    Some(own) => error.instead(name.span, own),
                    None => error,
                });
            }
        }
    }

    pub fn first_type_variable(&self, function: &Function) -> Option<Ty> {
        function.type_vars.first().map(|var| self.typing.table.resolve(self.type_vars[var]).0)
    }

    pub fn generalise(&mut self, ty: Ty, function: &Function, span: Span) -> Scheme {
        match self.typing.table.generics(ty, self.level) {
            Ok(generics) => {
                Scheme { ty, first: self.first_type_variable(function).or(generics.first().copied()), generics }
            }
            Err(_) => Scheme { ty: self.too_big(span), generics: Vec::new(), first: None },
        }
    }

    pub fn instantiate(&mut self, scheme: Scheme, id: ExprId, span: Span) -> Instance {
        if scheme.generics.is_empty() {
            return Instance { ty: scheme.ty, first: scheme.first };
        }
        let args: Vec<Ty> = scheme.generics.iter().map(|_| self.fresh()).collect();
        let replacements: HashMap<Ty, Ty> = scheme.generics.iter().copied().zip(args.iter().copied()).collect();
        self.typing.instances.insert(id, args);
        let first = scheme.first.map(|first| replacements.get(&first).copied().unwrap_or_else(|| self.fresh()));
        let ty = self.typing.table.substitute(scheme.ty, &replacements).unwrap_or_else(|_| self.too_big(span));
        Instance { ty, first }
    }

    /// Inference then ends, since each further use of the type would cost as much again.
    pub fn is_past_limit(&self) -> bool {
        self.diagnostics.last().is_some_and(|error| error.code == Code::Limit)
    }

    pub fn too_big(&mut self, span: Span) -> Ty {
        self.refuse(too_big(span))
    }

    pub fn expect(&mut self, found: Ty, wanted: Ty, span: Span) {
        if let Some(error) = self.clash(found, wanted, span) {
            self.diagnostics.push(error);
        }
    }

    /// Unifies, and gives the error if that fails.
    pub fn clash(&mut self, found: Ty, wanted: Ty, span: Span) -> Option<Diagnostic> {
        let clash = self.typing.table.unify(found, wanted).err()?;
        Some(self.describe(clash, found, wanted, span))
    }

    pub fn describe(&self, clash: Clash, found: Ty, wanted: Ty, span: Span) -> Diagnostic {
        let table = &self.typing.table;
        let [wanted_text, found_text] = table.show([wanted, found], &self.program.data);
        let error = |message: &str| {
            Diagnostic::new(Code::Type, span, message).here(format!("expected `{wanted_text}`, found `{found_text}`"))
        };
        match clash {
            Clash::TooBig => too_big(span),
            Clash::Infinite => error("this would need a type that contains itself"),
            Clash::Different => match self.advice(found, wanted) {
                Some(help) => error("mismatched types").help(help),
                None => error("mismatched types"),
            },
        }
    }
}

pub fn too_big(span: Span) -> Diagnostic {
    Diagnostic::new(Code::Limit, span, format!("this has a type of more than {} parts", limits::TYPE_SIZE))
}
