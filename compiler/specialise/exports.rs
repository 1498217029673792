//! `export fun`: what may cross to C, and the program that stands for all callers in C.

use super::{Limited, Specialiser, exported_where};
use crate::base::data::Head;
use crate::base::operator::{BinaryOp, Gate, Literal, Primitive};
use crate::base::{Code, Diagnostic, Span, Symbol};
use crate::ir::foreign::{Export, Library, crosses, is_scalar};
use crate::ir::{
    self, Expr, ExprKind, Form, FormKind, FunctionId, Pattern, PatternKind, Placement, Statement, TypeId, VarId,
};
use crate::names::hir::ItemId;

pub const CROSSING: &str = "C takes integers, `Bool`, `Float`, `String`, and arrays of integers, `Bool` or `Float`";

/// A parameter of an exported function.
#[derive(Clone, Copy)]
struct Param {
    name: Symbol,
    ty: TypeId,
    span: Span,
}

struct Signature {
    params: Vec<Param>,
    results: Vec<(Symbol, TypeId)>,
    /// The first parameter is the library's state, which C does not see.
    has_state: bool,
}

fn gate(program: &ir::Program, gate: Gate, args: Vec<Expr>, ty: TypeId, span: Span) -> Expr {
    program.expr(ExprKind::Primitive(Primitive::Gate(gate), args), ty, span)
}

fn block(program: &ir::Program, statements: Vec<Statement>, last: Expr) -> Expr {
    let Expr { ty, span, .. } = last;
    program.expr(ExprKind::Block(statements, Box::new(last)), ty, span)
}

impl Specialiser<'_> {
    pub(super) fn library(&mut self) -> Limited<Option<Library>> {
        let hir = self.input.hir;
        if hir.exports.is_empty() || hir.exports.iter().chain(&hir.init).any(|&item| hir.items[item].broken) {
            return Ok(None);
        }
        let init = hir.init.map(|init| self.plain_instance(init)).transpose()?;
        let init = init.filter(|&init| self.program.functions[init].param.ty == TypeId::UNIT);
        let state = init.map(|init| self.program.functions[init].body.ty);
        let state = state.filter(|&ty| !crosses(&self.program.types, ty) && ty != TypeId::UNIT);

        let mut exports = Vec::new();
        let mut takes_state = false;
        for &item in &hir.exports {
            let function = self.plain_instance(item)?;
            match self.signature(item, function, state) {
                Ok(Signature { params, results, has_state }) => {
                    let gate = self.gate(function, &params, has_state)?;
                    let params = params[usize::from(has_state)..].iter().map(|it| (it.name, it.ty)).collect();
                    exports.push(Export { name: hir.items[item].name, gate, params, results });
                    takes_state |= has_state;
                }
                Err(error) => self.diagnostics.push(*error),
            }
        }
        if exports.len() < hir.exports.len() {
            return Ok(None);
        }
        let init = init.filter(|_| takes_state);
        Ok(Some(Library { entry: self.server(init, &exports)?, has_state: init.is_some(), exports }))
    }

    fn plain_instance(&mut self, item: ItemId) -> Limited<FunctionId> {
        let args = vec![TypeId::INT; self.input.typing.items[item].generics.len()];
        let function = self.item_instance(item, args, None)?;
        self.finish_jobs().map(|()| function)
    }

    fn params(&self, pattern: &Pattern) -> Vec<Param> {
        let types = &self.program.types;
        if !matches!(types.head(pattern.ty), Head::Unit | Head::Tuple) {
            return vec![self.param(0, pattern, pattern.ty)];
        }
        let written = if let PatternKind::Parts(_, parts) = &pattern.unannotated().kind { &parts[..] } else { &[] };
        let param = |(number, &ty): (usize, &TypeId)| self.param(number, written.get(number).unwrap_or(pattern), ty);
        types.args(pattern.ty).iter().enumerate().map(param).collect()
    }

    /// `pattern` may be that of all the parameters together.
    fn param(&self, number: usize, pattern: &Pattern, ty: TypeId) -> Param {
        let name = if let PatternKind::Bind(var) = pattern.unannotated().kind
            && pattern.ty == ty
        {
            self.program.vars[var].name
        } else {
            Symbol::new(&format!("argument{}", number + 1))
        };
        Param { name, ty, span: pattern.span }
    }

    fn results(&self, ty: TypeId) -> Vec<(Symbol, TypeId)> {
        let types = &self.program.types;
        match types.constructors(ty) {
            _ if ty == TypeId::UNIT => Vec::new(),
            [fields] if types.is_flat_compound(ty) => {
                let name = |index: usize| {
                    let written = types.declaration(ty).and_then(|data| data.constructors[0].fields[index].name);
                    written.unwrap_or_else(|| Symbol::new(&format!("result{}", index + 1)))
                };
                fields.iter().enumerate().map(|(index, &field)| (name(index), field)).collect()
            }
            _ => vec![(Symbol::new("result"), ty)],
        }
    }

    fn signature(&self, item: ItemId, id: FunctionId, state: Option<TypeId>) -> Limited<Signature> {
        let function = &self.program.functions[id];
        let types = &self.program.types;
        let refusal = |span: Span, message: String| Diagnostic::new(Code::Type, span, message);
        if !self.input.typing.items[item].generics.is_empty() {
            let error = refusal(function.span, "an exported function cannot be polymorphic".to_owned());
            return Err(Box::new(error.help("give its parameters and its result types")));
        }
        let params = self.params(&function.param);
        let results = self.results(function.body.ty);
        let has_state = params.first().is_some_and(|first| Some(first.ty) == state);
        for param in &params[usize::from(has_state)..] {
            let error = || refusal(param.span, format!("C cannot pass a `{}`", types.show(param.ty)));
            if !crosses(types, param.ty) {
                let help = "to keep state between calls, make it in `fun init()` and take it as the first parameter";
                return Err(Box::new(error().note(CROSSING).help(help)));
            }
            if has_state && types.head(param.ty) == Head::String {
                let note = "a string lasts the whole run, so the state could keep it after C has taken it back";
                return Err(Box::new(error().here("beside the state").note(note).help("take an `Array U8`")));
            }
        }
        if let Some((_, ty)) = results.iter().find(|(_, ty)| !is_scalar(types, *ty) && types.head(*ty) != Head::String)
        {
            let error = refusal(function.span, format!("an exported function cannot give C a `{}`", types.show(*ty)))
                .note("it can give integers, `Bool`, `Float` and `String`, alone or in a tuple or a flat record");
            return Err(Box::new(error.help("write longer results into an array that C lends")));
        }
        for predicate in &function.contract.requires {
            exported_where::check(types, predicate)?;
        }
        Ok(Signature { params, results, has_state })
    }

    /// A new variable, and the pattern that binds it.
    fn variable(&mut self, Param { name, ty, span }: Param) -> (Pattern, VarId) {
        let var = self.program.vars.push(ir::Var { name, ty, mutable: false });
        (Pattern { kind: PatternKind::Bind(var), ty, span }, var)
    }

    fn read(&self, var: VarId, span: Span) -> Expr {
        self.program.expr(ExprKind::Var(var), self.program.vars[var].ty, span)
    }

    fn call(&self, callee: FunctionId, argument: Expr) -> Expr {
        let ir::Function { ty, span, body, .. } = &self.program.functions[callee];
        let function = self.program.expr(ExprKind::Function(callee), *ty, *span);
        self.program.expr(ExprKind::Call(Box::new(function), Box::new(argument)), body.ty, *span)
    }

    fn define(&mut self, name: Symbol, param: Pattern, body: Expr, mentions: Vec<FunctionId>) -> Limited<FunctionId> {
        let span = body.span;
        let blank = ir::Function::blank(&self.program, name, body.span);
        let ty = self.intern(Head::Function, vec![param.ty, body.ty], span)?;
        Ok(self.program.functions.push(ir::Function { ty, param, body, mentions, broken: false, ..blank }))
    }

    fn gate(&mut self, function: FunctionId, params: &[Param], has_state: bool) -> Limited<FunctionId> {
        let ir::Function { name, span, param: Pattern { ty, .. }, .. } = self.program.functions[function];
        let (mut patterns, values): (Vec<Pattern>, Vec<_>) = params.iter().map(|&param| self.variable(param)).unzip();
        let own = if has_state { patterns.remove(0) } else { Pattern::wildcard(span) };
        let receive = |(slot, pattern): (usize, Pattern)| {
            let value = gate(&self.program, Gate::Receive(slot), Vec::new(), pattern.ty, pattern.span);
            Statement::Let(pattern, value)
        };
        let statements = patterns.into_iter().enumerate().map(receive).collect();

        let mut operands: Vec<Expr> =
            values.iter().zip(params).map(|(&var, param)| self.read(var, param.span)).collect();
        let argument = if operands.len() > 1 {
            let parts = params.iter().enumerate().map(|(at, param)| Form { kind: FormKind::Operand(at), ty: param.ty });
            let form = Form { kind: FormKind::Parts(0, parts.collect()), ty };
            self.program.expr(ExprKind::Make { operands, form, placement: Placement::Free }, ty, span)
        } else {
            operands.pop().unwrap_or_else(|| self.program.unit(span))
        };
        // A `()` may be the handle of a freed region, and a reply would read it.
        let last = match self.call(function, argument) {
            call if call.ty == TypeId::UNIT => {
                block(&self.program, vec![Statement::Drop(call)], self.program.unit(span))
            }
            call => gate(&self.program, Gate::Reply, vec![call], TypeId::UNIT, span),
        };
        let id = self.define(name, own, block(&self.program, statements, last), vec![function])?;
        self.program.functions[id].is_gate = true;
        Ok(id)
    }

    fn server(&mut self, init: Option<FunctionId>, exports: &[Export]) -> Limited<FunctionId> {
        let span = self.program.functions[init.unwrap_or(exports[0].gate)].span;
        let state = init.map_or(TypeId::UNIT, |init| self.program.functions[init].body.ty);
        let (state_pattern, state) = self.variable(Param { name: Symbol::new("state"), ty: state, span });
        let (request_pattern, request) = self.variable(Param { name: Symbol::new("request"), ty: TypeId::INT, span });
        let arm = |(number, export): (usize, &Export)| {
            let number = self.program.expr(ExprKind::Literal(Literal::Int(number as i128)), TypeId::INT, span);
            let kind = ExprKind::Chain(Box::new(self.read(request, span)), vec![(BinaryOp::Equal, span, number)]);
            let argument = if self.program.functions[export.gate].param.ty == TypeId::UNIT {
                self.program.unit(span)
            } else {
                self.read(state, span)
            };
            (self.program.expr(kind, TypeId::BOOL, span), self.call(export.gate, argument))
        };
        let choice = ExprKind::If(exports.iter().enumerate().map(arm).collect(), Box::new(self.program.unit(span)));
        let pause = init.map(|_| Statement::Drop(gate(&self.program, Gate::Pause, Vec::new(), TypeId::UNIT, span)));
        let wait = Statement::Let(request_pattern, gate(&self.program, Gate::Request, Vec::new(), TypeId::INT, span));
        let mut body = block(
            &self.program,
            pause.into_iter().chain([wait]).collect(),
            self.program.expr(choice, TypeId::UNIT, span),
        );
        if let Some(init) = init {
            let forever = Box::new(self.program.expr(ExprKind::Literal(Literal::Bool(true)), TypeId::BOOL, span));
            let serve = self.program.expr(ExprKind::While(forever, Box::new(body)), TypeId::UNIT, span);
            body = block(
                &self.program,
                vec![Statement::Let(state_pattern, self.call(init, self.program.unit(span)))],
                serve,
            );
        }
        let mentions = exports.iter().map(|export| export.gate).chain(init).collect();
        let id = self.define(Symbol::new("serve"), Pattern::wildcard(span), body, mentions)?;
        self.program.functions[id].is_main = true;
        Ok(id)
    }
}
