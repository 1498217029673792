//! The program as text. Each expression is a line with its id and its type, over the expressions inside it.

use super::{Annotation, Expr, ExprKind, Form, FormKind, FunctionId, Pattern, PatternKind, Placement, Program};
use super::{Size, Statement, TypeId, VarId, WrittenPlace};
use crate::base::operator::Connective;

pub fn dump(program: &Program, functions: &[FunctionId]) -> String {
    let mut writer = Writer { program, text: String::new() };
    for &id in functions {
        if !writer.text.is_empty() {
            writer.text.push('\n');
        }
        writer.function(id);
    }
    writer.text
}

struct Writer<'a> {
    program: &'a Program,
    text: String,
}

fn listed(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn size(size: &Size) -> String {
    match size {
        Size::Fixed(amount) => amount.to_string(),
        Size::Read(read) => format!("#{}", read.id.index()),
        Size::Chain(first, rest) => {
            let links: String =
                rest.iter().map(|(op, right)| format!(" {} {}", op.spelling(), self::size(right))).collect();
            format!("({}{links})", self::size(first))
        }
    }
}

fn declared_size(declared: Option<&Size>) -> String {
    declared.map(|declared| format!(" [{}]", size(declared))).unwrap_or_default()
}

impl Writer<'_> {
    fn line(&mut self, depth: usize, text: &str) {
        self.text += &format!("{}{text}\n", "  ".repeat(depth));
    }

    fn name(&self, id: FunctionId) -> String {
        format!("{}.{}", self.program.functions[id].name, id.index())
    }

    fn var(&self, var: VarId) -> String {
        format!("{}_{}", self.program.vars[var].name, var.index())
    }

    fn binder(&self, var: VarId) -> String {
        let declared = &self.program.vars[var];
        let mutability = if declared.mutable { "mut " } else { "" };
        format!("{mutability}{}: {}", self.var(var), self.program.types.show(declared.ty))
    }

    fn function(&mut self, id: FunctionId) {
        let program = self.program;
        let function = &program.functions[id];
        self.line(0, &format!("fun {} : {}", self.name(id), program.types.show(function.ty)));
        if function.broken {
            return self.line(1, "has an error");
        }
        if let Some(site) = function.site {
            let captures = listed(program.sites[site].captures.iter().map(|&var| self.binder(var)));
            self.line(1, &format!("closure {} of {{{captures}}}", self.var(program.sites[site].own)));
        }
        self.line(1, &format!("takes {}", self.pattern(&function.param)));
        if let Some(places) = &function.result_places {
            self.line(1, &format!("gives {}", self.annotation(places)));
        }
        for predicate in &function.contract.requires {
            self.section(1, "where", predicate);
        }
        for (result, predicate) in &function.contract.ensures {
            self.section(1, &format!("ensures of {}", self.binder(*result)), predicate);
        }
        for spends in &function.contract.spends {
            self.line(1, &format!("spends [{}] at {}", size(&spends.size), self.var(spends.param)));
            for read in spends.size.reads() {
                self.expr(2, read);
            }
        }
        self.expr(1, &function.body);
    }

    fn section(&mut self, depth: usize, title: &str, expr: &Expr) {
        self.line(depth, title);
        self.expr(depth + 1, expr);
    }

    fn expr(&mut self, depth: usize, expr: &Expr) {
        let ty = self.program.types.show(expr.ty);
        self.line(depth, &format!("#{} {} : {ty}", expr.id.index(), self.operation(expr)));
        let depth = depth + 1;
        if let ExprKind::Block(statements, last) = &expr.kind {
            for statement in statements {
                match statement {
                    Statement::Let(pattern, value) => {
                        self.section(depth, &format!("let {}", self.pattern(pattern)), value)
                    }
                    Statement::Drop(dropped) => self.section(depth, "drop", dropped),
                }
            }
            self.expr(depth, last);
        } else if let ExprKind::If(arms, otherwise) = &expr.kind {
            for (condition, body) in arms {
                self.expr(depth, condition);
                self.section(depth, "then", body);
            }
            self.section(depth, "else", otherwise);
        } else if let ExprKind::Match { subject, arms, .. } = &expr.kind {
            self.expr(depth, subject);
            for arm in arms {
                self.line(depth, &format!("case {}", self.pattern(&arm.pattern)));
                if let Some(guard) = &arm.guard {
                    self.section(depth + 1, "guard", guard);
                }
                self.expr(depth + 1, &arm.body);
            }
        } else {
            for child in expr.children() {
                self.expr(depth, child);
            }
        }
    }

    /// All of it but the expressions inside.
    fn operation(&self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Literal(literal) => literal.to_string(),
            ExprKind::Var(var) => self.var(*var),
            ExprKind::Function(function) => self.name(*function),
            ExprKind::Instance { closure, code } => format!("{} as {}", self.var(*closure), self.name(*code)),
            ExprKind::Pin { .. } => "pin".to_owned(),
            ExprKind::Make { operands, form, placement } => {
                let place = match placement {
                    Placement::Free => String::new(),
                    Placement::At { size, target } => {
                        format!("{} at #{}", declared_size(size.as_ref()), target.id.index())
                    }
                    Placement::BesideContent => " beside its content".to_owned(),
                    Placement::Stack => " on the stack".to_owned(),
                };
                format!("make {}{place}", self.form(form, operands))
            }
            ExprKind::Copy { size, .. } => format!("copy{}", declared_size(size.as_ref())),
            ExprKind::NewRegion { size: units, parent: None } => format!("newrgn [{}]", size(units)),
            ExprKind::NewRegion { size: units, parent: Some(_) } => format!("split [{}]", size(units)),
            ExprKind::Fits { size: units, .. } => format!("fits [{}]", size(units)),
            ExprKind::Block(..) => "block".to_owned(),
            ExprKind::If(..) => "if".to_owned(),
            ExprKind::Match { tests_first: false, .. } => "match".to_owned(),
            ExprKind::Match { tests_first: true, .. } => "match, patterns first".to_owned(),
            ExprKind::While(..) => "while".to_owned(),
            ExprKind::For { counter, .. } => format!("for {}", counter.map_or("_".to_owned(), |var| self.binder(var))),
            ExprKind::Logic(Connective::And, _) => "&&".to_owned(),
            ExprKind::Logic(Connective::Or, _) => "||".to_owned(),
            ExprKind::Chain(_, rest) => rest.iter().map(|(op, ..)| op.spelling()).collect::<Vec<_>>().join(" "),
            ExprKind::Primitive(op, _) => op.name(),
            ExprKind::Call(..) => "call".to_owned(),
            ExprKind::Field(_, index) => format!("field {index}"),
            ExprKind::SetField(_, index, _) => format!("set field {index}"),
            ExprKind::SetVar(var, _) => format!("set {}", self.var(*var)),
        }
    }

    fn constructed(&self, ty: TypeId, tag: usize, parts: String) -> String {
        match self.program.types.declaration(ty).map(|data| data.constructors[tag].name) {
            Some(name) if parts.is_empty() => name.to_string(),
            Some(name) => format!("{name}({parts})"),
            None => format!("({parts})"),
        }
    }

    fn form(&self, form: &Form, operands: &[Expr]) -> String {
        let parts = listed(form.parts().iter().map(|part| self.form(part, operands)));
        match form.kind {
            FormKind::Operand(index) => format!("#{}", operands[index].id.index()),
            FormKind::Parts(tag, _) => self.constructed(form.ty, tag, parts),
            FormKind::Ref(_) => format!("ref({parts})"),
            FormKind::Array(_) => format!("[{parts}]"),
            FormKind::FilledArray { length, .. } => format!("array(#{}, {parts})", operands[length].id.index()),
            FormKind::Closure { site, code } => {
                let code = code.map(|code| format!(" as {}", self.name(code))).unwrap_or_default();
                format!("closure {}{code}", self.var(self.program.sites[site].own))
            }
        }
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        match &pattern.kind {
            PatternKind::Wildcard => "_".to_owned(),
            PatternKind::Bind(var) => self.binder(*var),
            PatternKind::Literal(literal) => literal.to_string(),
            PatternKind::Parts(tag, parts) => {
                self.constructed(pattern.ty, *tag, listed(parts.iter().map(|part| self.pattern(part))))
            }
            PatternKind::Annotated(inner, places) => format!("{} {}", self.pattern(inner), self.annotation(places)),
        }
    }

    fn annotation(&self, annotation: &Annotation) -> String {
        let place = match annotation.place {
            Some(WrittenPlace::Glob) => "@glob".to_owned(),
            Some(WrittenPlace::Of(var)) => format!("@{}", self.var(var)),
            None => "@_".to_owned(),
        };
        match &annotation.parts[..] {
            [] => place,
            parts => format!("{place}({})", listed(parts.iter().map(|part| self.annotation(part)))),
        }
    }
}
