//! The printed form of a resolved program.

use super::hir::{Clause, Expr, ExprKind, Function, Item, Lambda, LocalId, Pattern, PatternKind, Place, Program};
use super::hir::{Statement, Type, TypeKind, TypeVarId};
use crate::base::FileId;
use crate::base::data::{DataId, DataType, FieldType, Head, Slot};
use crate::base::operator::Literal;
use crate::syntax::outline::Outline;

/// The types and the items of one file, as nested lists. A variable is `name#number`, and a type variable `name'number`.
pub fn dump(program: &Program, file: FileId) -> String {
    let dumper = Dumper { program };
    let types = program.data.iter().filter(|data| data.span.file == file).map(|data| dumper.data(data));
    let items = program.items.iter().filter(|item| item.file == file).map(|item| dumper.item(item));
    Outline::lines(types.chain(items))
}

struct Dumper<'a> {
    program: &'a Program,
}

/// The names of the properties that hold.
fn properties<const COUNT: usize>(all: [(&'static str, bool); COUNT]) -> impl Iterator<Item = Outline> {
    all.into_iter().filter(|(_, holds)| *holds).map(|(name, _)| Outline::word(name))
}

/// Nothing if there are no parts.
fn section(title: &str, parts: impl IntoIterator<Item = Outline>) -> Option<Outline> {
    let parts: Vec<Outline> = parts.into_iter().collect();
    (!parts.is_empty()).then(|| Outline::list(title, parts))
}

/// A head without parts is a word.
fn applied(head: impl ToString, parts: Vec<Outline>) -> Outline {
    if parts.is_empty() { Outline::word(head) } else { Outline::list(head, parts) }
}

fn literal(literal: &Literal) -> Outline {
    Outline::word(match literal {
        Literal::Unit => "()".to_owned(),
        Literal::Bool(value) => value.to_string(),
        Literal::Int(value) => value.to_string(),
        Literal::Float(value) => format!("{value:?}"),
        Literal::String(bytes) => format!("\"{}\"", bytes.escape_ascii()),
    })
}

fn slot(slot: Slot) -> Outline {
    Outline::word(match slot {
        Slot::Glob => "glob".to_owned(),
        Slot::Home => "home".to_owned(),
        Slot::Mark(mark) => format!("mark#{}", mark.index()),
    })
}

impl Dumper<'_> {
    fn data(&self, data: &DataType) -> Outline {
        let mut parts = vec![Outline::word(data.name)];
        parts.extend(properties([("record", data.is_record), ("boxed", data.is_boxed())]));
        for constructor in &data.constructors {
            let fields = constructor.fields.iter().map(|field| match field.name {
                Some(name) => {
                    Outline::list(name, properties([("mut", field.mutable)]).chain([self.field_type(&field.ty)]))
                }
                None => self.field_type(&field.ty),
            });
            parts.push(Outline::list(constructor.name, fields));
        }
        Outline::list("type", parts)
    }

    /// A part that is in `glob` has no `@`.
    fn field_type(&self, ty: &FieldType) -> Outline {
        match ty {
            FieldType::Param(position) => Outline::word(format!("param#{position}")),
            FieldType::Applied { head, args, place, .. } => {
                let ty = applied(self.head(*head), args.iter().map(|arg| self.field_type(arg)).collect());
                if *place == Slot::Glob { ty } else { Outline::list("@", [ty, slot(*place)]) }
            }
        }
    }

    fn head(&self, head: Head) -> String {
        match head {
            Head::Data(id) => self.program.data[id].name.to_string(),
            Head::Scalar(scalar) => scalar.name(),
            Head::Unit
            | Head::String
            | Head::Tuple
            | Head::Ref
            | Head::Array
            | Head::Function
            | Head::Environment
            | Head::Opaque(_) => format!("{head:?}"),
        }
    }

    fn item(&self, item: &Item) -> Outline {
        let mut parts = vec![Outline::word(item.name)];
        parts.extend(properties([("broken", item.broken)]));
        parts.extend(self.function(&item.function));
        Outline::list(if item.is_const { "const" } else { "fun" }, parts)
    }

    fn function(&self, function: &Function) -> Vec<Outline> {
        let signature = [
            section("types", function.type_vars.iter().map(|&var| self.type_var(var))),
            section("places", self.locals(&function.place_vars)),
            Some(self.pattern(&function.param)),
            section("result", function.result.as_ref().map(|ty| self.ty(ty))),
        ];
        let clauses = function.clauses.iter().map(|clause| match clause {
            Clause::Where(predicate) => self.form("where", [predicate]),
            Clause::Ensures(result, predicate) => Outline::list("ensures", [self.local(*result), self.expr(predicate)]),
            Clause::Spends { size, param, .. } => Outline::list("spends", [self.expr(size), self.local(*param)]),
        });
        signature.into_iter().flatten().chain(clauses).chain([self.expr(&function.body)]).collect()
    }

    fn lambda(&self, lambda: &Lambda) -> Outline {
        let variables = [
            section("fix", self.locals(lambda.own_name.as_slice())),
            section("captures", self.locals(&lambda.captures)),
            section("ghosts", self.locals(&lambda.ghosts)),
        ];
        Outline::list("lambda", variables.into_iter().flatten().chain(self.function(&lambda.function)))
    }

    fn local(&self, local: LocalId) -> Outline {
        Outline::word(format!("{}#{}", self.program.locals[local].name.name, local.index()))
    }

    fn locals(&self, locals: &[LocalId]) -> Vec<Outline> {
        locals.iter().map(|&local| self.local(local)).collect()
    }

    fn type_var(&self, var: TypeVarId) -> Outline {
        Outline::word(format!("{}'{}", self.program.type_vars[var].name, var.index()))
    }

    fn ty(&self, ty: &Type) -> Outline {
        let plain = match &ty.kind {
            TypeKind::Applied(head, args) => applied(self.head(*head), args.iter().map(|arg| self.ty(arg)).collect()),
            TypeKind::Variable(var) => self.type_var(*var),
            TypeKind::Error => Outline::word("error"),
        };
        match ty.place {
            Some(Place::Glob) => Outline::list("@", [plain, Outline::word("glob")]),
            Some(Place::Of(local)) => Outline::list("@", [plain, self.local(local)]),
            None => plain,
        }
    }

    fn constructor(&self, id: DataId, tag: usize, fields: Vec<Outline>) -> Outline {
        applied(self.program.data[id].constructors[tag].name, fields)
    }

    fn pattern(&self, pattern: &Pattern) -> Outline {
        let patterns = |parts: &[Pattern]| parts.iter().map(|part| self.pattern(part)).collect::<Vec<_>>();
        match &pattern.kind {
            PatternKind::Wildcard => Outline::word("_"),
            PatternKind::Bind(local) if self.program.locals[*local].mutable => {
                Outline::list("mut", [self.local(*local)])
            }
            PatternKind::Bind(local) => self.local(*local),
            PatternKind::Literal(value) => literal(value),
            PatternKind::Tuple(parts) => Outline::list("tuple", patterns(parts)),
            PatternKind::Constructor(id, tag, parts) => self.constructor(*id, *tag, patterns(parts)),
            PatternKind::Annotated(inner, ty) => Outline::list(":", [self.pattern(inner), self.ty(ty)]),
            PatternKind::Error(parts) => applied("error", patterns(parts)),
        }
    }

    fn form<'e>(&self, head: impl ToString, operands: impl IntoIterator<Item = &'e Expr>) -> Outline {
        Outline::list(head, operands.into_iter().map(|operand| self.expr(operand)))
    }

    fn sized<'e>(&self, head: &str, size: Option<&Expr>, operands: impl IntoIterator<Item = &'e Expr>) -> Outline {
        let size = size.map(|size| self.form("size", [size]));
        Outline::list(head, size.into_iter().chain(operands.into_iter().map(|operand| self.expr(operand))))
    }

    fn statement(&self, statement: &Statement) -> Outline {
        match statement {
            Statement::Let { pattern, value } => Outline::list("let", [self.pattern(pattern), self.expr(value)]),
            Statement::Drop(expr) => self.expr(expr),
        }
    }

    fn expr(&self, expr: &Expr) -> Outline {
        match &expr.kind {
            ExprKind::Literal(value) => literal(value),
            ExprKind::Local(local) => self.local(*local),
            ExprKind::Item(item) => Outline::word(self.program.items[*item].name),
            ExprKind::Omega => Outline::word("omega"),
            ExprKind::Error => Outline::word("error"),
            ExprKind::Tuple(parts) => self.form("tuple", parts),
            ExprKind::Construct(id, tag, fields) => {
                let declared = &self.program.data[*id].constructors[*tag].fields;
                let fields = fields.iter().map(|(position, value)| match declared[*position].name {
                    Some(name) => self.form(name, [value]),
                    None => self.expr(value),
                });
                self.constructor(*id, *tag, fields.collect())
            }
            ExprKind::Array(elements) => self.form("array", elements),
            ExprKind::FilledArray { length, element } => self.form("filled-array", [&**length, element]),
            ExprKind::Ref(content) => self.form("ref", [&**content]),
            ExprKind::Lambda(lambda) => self.lambda(lambda),
            ExprKind::Block(statements, last) => {
                Outline::list("block", statements.iter().map(|each| self.statement(each)).chain([self.expr(last)]))
            }
            ExprKind::If(arms, otherwise) => {
                self.form("if", arms.iter().flat_map(|(test, body)| [test, body]).chain(otherwise.as_deref()))
            }
            ExprKind::Match(subject, arms) => {
                let arms = arms.iter().map(|arm| {
                    let guard = arm.guard.as_ref().map(|guard| self.form("guard", [guard]));
                    Outline::list(
                        "case",
                        [self.pattern(&arm.pattern)].into_iter().chain(guard).chain([self.expr(&arm.body)]),
                    )
                });
                Outline::list("match", [self.expr(subject)].into_iter().chain(arms))
            }
            ExprKind::While(condition, body) => self.form("while", [&**condition, body]),
            ExprKind::For { counter, from, to, body } => {
                Outline::list("for", [self.pattern(counter), self.expr(from), self.expr(to), self.expr(body)])
            }
            ExprKind::Chain(first, rest) => {
                let rest = rest.iter().flat_map(|(op, _, operand)| [Outline::word(op.spelling()), self.expr(operand)]);
                Outline::list("chain", [self.expr(first)].into_iter().chain(rest))
            }
            ExprKind::Primitive(op, args) => self.form(format!("{op:?}"), args),
            ExprKind::Apply(function, argument) => self.form("apply", [&**function, argument]),
            ExprKind::Field(record, name) => self.form(format!(".{}", name.ident.name), [&**record]),
            ExprKind::SetField(record, name, value) => {
                self.form(format!("set.{}", name.ident.name), [&**record, value])
            }
            ExprKind::SetLocal(local, value) => Outline::list("set", [self.local(*local), self.expr(value)]),
            ExprKind::Instantiate { function, ty, region } => {
                let given = [ty.as_ref().map(|ty| self.ty(ty)), region.as_ref().map(|region| self.expr(region))];
                Outline::list("instantiate", [self.expr(function)].into_iter().chain(given.into_iter().flatten()))
            }
            ExprKind::At { value, size, target } => self.sized("at", size.as_deref(), [&**value, target]),
            ExprKind::Copy { value, target } => self.form("copy", [&**value, target]),
            ExprKind::NewRegion { size, parent: None } => self.sized("newrgn", size.as_deref(), []),
            ExprKind::NewRegion { size, parent: Some(parent) } => self.sized("split", size.as_deref(), [&**parent]),
            ExprKind::Fits { size, target } => self.sized("fits", Some(size), [&**target]),
        }
    }
}
