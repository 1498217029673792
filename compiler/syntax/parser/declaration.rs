//! Files and declarations.

use super::{Parsed, Parser};
use crate::base::operator::{Literal, Primitive};
use crate::base::{Code, Diagnostic, Symbol, c_names};
use crate::syntax::ast::{Clause, Constructor, Decl, DeclKind, Expr, ExprKind, Field, Ident, Path, Pattern};
use crate::syntax::ast::{PatternKind, Type, TypeKind};
use crate::syntax::lexer::TokenKind;
use crate::syntax::starts;

impl Parser<'_> {
    pub fn file(&mut self) -> Vec<Decl> {
        let mut decls = Vec::new();
        while *self.peek() != TokenKind::End {
            let start = self.position;
            self.declaration_start = start;
            match self.top_level().and_then(|decl| self.finish(decl)) {
                Ok(decl) => decls.push(decl),
                Err(_) => {
                    let failed_at = self.position;
                    self.position = self.position.max(start + 1);
                    while !self.at_declaration_end() || self.at_foreign_lambda() {
                        self.advance();
                    }
                    decls.extend(self.salvage(failed_at));
                }
            }
        }
        decls
    }

    pub fn top_level(&mut self) -> Parsed<Decl> {
        if self.position == 0 && !self.at_declaration_end() { self.bare_main() } else { self.declaration() }
    }

    pub fn at_declaration_end(&self) -> bool {
        *self.peek() == TokenKind::End || starts::declaration(self.fixed())
    }

    /// OCaml's `fun x -> ...` starts no declaration.
    fn at_foreign_lambda(&self) -> bool {
        self.fixed() == "fun" && !self.is_at_margin() && self.ahead(2).kind != TokenKind::Fixed("(")
    }

    fn finish(&mut self, decl: Decl) -> Parsed<Decl> {
        match decl.kind {
            _ if self.at_declaration_end() => Ok(decl),
            DeclKind::Fun { .. } if !(self.fixed() == "let" && self.is_at_margin()) => {
                self.expected("`;` or a declaration")
            }
            _ => {
                let help = "in a file with declarations, the program's code goes in `fun main() = ...`";
                self.fail(self.advise(self.unexpected("a declaration").help(help), "a declaration"))
            }
        }
    }

    fn bare_main(&mut self) -> Parsed<Decl> {
        let span = self.span();
        let param = Pattern { kind: PatternKind::Literal(Literal::Unit), span };
        let kind = DeclKind::Fun { param, result: None, clauses: Vec::new(), body: self.sequence()? };
        if *self.peek() != TokenKind::End {
            return self.expected("`;` or the end of the file");
        }
        Ok(Decl {
            public: false,
            exported: false,
            name: Ident { name: Symbol::new("main"), span },
            kind,
            damaged: None,
        })
    }

    fn declaration(&mut self) -> Parsed<Decl> {
        let exported = self.eat("export");
        let public = exported || self.eat("pub");
        let (name, kind) = match self.fixed() {
            "fun" => self.function(exported)?,
            _ if exported => return self.expected("`fun`"),
            "extern" if !public => self.extern_function()?,
            "import" if !public => self.import()?,
            "type" => self.type_declaration()?,
            "const" => self.constant()?,
            _ => return self.expected("`fun`, `type` or `const`"),
        };
        Ok(Decl { public, exported, name, kind, damaged: None })
    }

    fn import(&mut self) -> Parsed<(Ident, DeclKind)> {
        self.advance();
        let mut path = vec![self.lower()?];
        while self.eat(".") {
            path.push(self.lower()?);
        }
        Ok((path[path.len() - 1], DeclKind::Import(path)))
    }

    fn type_declaration(&mut self) -> Parsed<(Ident, DeclKind)> {
        self.advance();
        let name = self.upper()?;
        let mut params = Vec::new();
        while let TokenKind::Lower(_) = self.peek() {
            params.push(self.lower()?);
        }
        self.expect("=")?;
        let is_record = self.fixed() == "{";
        let constructors = match is_record {
            true => vec![Constructor { name, fields: self.nonempty_list("{", "}", Self::record_field)? }],
            false => self.constructors()?,
        };
        Ok((name, DeclKind::Type { params, constructors, is_record }))
    }

    fn record_field(&mut self) -> Parsed<Field> {
        let mutable = self.eat("mut");
        let name = Some(self.lower()?);
        self.expect(":")?;
        Ok(Field { name, mutable, ty: self.ty()? })
    }

    fn constructors(&mut self) -> Parsed<Vec<Constructor>> {
        let field = |parser: &mut Self| Ok(Field { name: None, mutable: false, ty: parser.ty()? });
        let mut constructors = Vec::new();
        while self.eat("|") || constructors.is_empty() {
            let name = self.upper()?;
            let fields = if self.fixed() == "(" { self.nonempty_list("(", ")", field)? } else { Vec::new() };
            constructors.push(Constructor { name, fields });
        }
        Ok(constructors)
    }

    fn constant(&mut self) -> Parsed<(Ident, DeclKind)> {
        self.advance();
        let name = if let TokenKind::Upper(_) = self.peek() { self.upper()? } else { self.lower()? };
        let annotation = self.optional(":", Self::ty)?;
        self.expect("=")?;
        Ok((name, DeclKind::Const { annotation, value: self.expression()? }))
    }

    fn c_name(&mut self, objection: fn(&str) -> Option<&'static str>) -> Parsed<Ident> {
        let name = self.lower()?;
        let Some(why) = objection(name.name.as_str()) else { return Ok(name) };
        self.fail(Diagnostic::new(Code::Name, name.span, format!("`{}` cannot name a C function", name.name)).here(why))
    }

    /// It is a function whose body hands its parameters to C.
    fn extern_function(&mut self) -> Parsed<(Ident, DeclKind)> {
        self.advance();
        self.expect("fun")?;
        let (name, param) = (self.c_name(c_names::objection)?, self.parenthesised_pattern()?);
        let unit = Type { kind: TypeKind::Tuple(Vec::new()), place: None, span: name.span };
        let result = Some(self.optional(":", Self::ty)?.unwrap_or(unit));
        let mut args = Vec::new();
        for part in match &param.kind {
            PatternKind::Literal(Literal::Unit) => &[],
            PatternKind::Tuple(parts) => &parts[..],
            _ => std::slice::from_ref(&param),
        } {
            let PatternKind::Annotated(inner, _) = &part.kind else { return self.untyped_parameter(part) };
            let PatternKind::Bind(name) = inner.kind else { return self.untyped_parameter(part) };
            args.push(Expr { kind: ExprKind::Name(Path { module: None, name }), span: part.span });
        }
        let body = Expr { kind: ExprKind::Primitive(Primitive::Foreign(name.name), args), span: name.span };
        Ok((name, DeclKind::Fun { param, result, clauses: Vec::new(), body }))
    }

    fn untyped_parameter<T>(&mut self, param: &Pattern) -> Parsed<T> {
        let error = Diagnostic::new(Code::Syntax, param.span, "a parameter of an `extern fun` needs a name and a type");
        self.fail(error.help("write it as in `count: Int`"))
    }

    fn function(&mut self, exported: bool) -> Parsed<(Ident, DeclKind)> {
        self.advance();
        let name = if exported { self.c_name(c_names::objection_in_header)? } else { self.lower()? };
        let param = self.parenthesised_pattern()?;
        let result = self.optional(":", Self::ty)?;
        let mut clauses = Vec::new();
        while let Some(clause) = self.clause()? {
            clauses.push(clause);
        }
        self.expect("=")?;
        Ok((name, DeclKind::Fun { param, result, clauses, body: self.sequence()? }))
    }

    fn clause(&mut self) -> Parsed<Option<Clause>> {
        let start = self.span();
        Ok(Some(if self.eat("where") {
            Clause::Where(self.operators(0)?)
        } else if self.eat("ensures") {
            Clause::Ensures(self.operators(0)?)
        } else if self.eat("spends") {
            let (size, param) = (self.size_and_at()?, self.lower()?);
            Clause::Spends { size, param, span: start.to(param.span) }
        } else {
            return Ok(None);
        }))
    }
}
