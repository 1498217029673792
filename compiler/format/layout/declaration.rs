//! Files and declarations.

use super::{Layout, Piece, Shape, children};
use crate::format::doc::{Doc, Joint, LINE_WIDTH, TOO_WIDE};
use crate::syntax::node::{ClauseForm, DeclForm, ExprForm, NodeKind};
use crate::syntax::{Node, TokenKind as T};

impl Layout<'_> {
    /// A declaration of several lines stands apart from its neighbours.
    pub fn file(&mut self, node: Node) -> Doc {
        let mut parts = Vec::new();
        let mut previous_is_long = false;
        for decl in node.nodes() {
            let item = self.doc(decl);
            let is_long = item.flat > LINE_WIDTH;
            let is_apart = !parts.is_empty() && (is_long || previous_is_long);
            parts.extend([Doc::joint(if is_apart { Joint::Apart } else { Joint::Separator }, TOO_WIDE), item]);
            previous_is_long = is_long;
        }
        parts.extend([Doc::joint(Joint::Separator, TOO_WIDE), self.word()]);
        Doc::row(parts)
    }

    pub fn declaration(&mut self, node: Node, form: DeclForm) -> Doc {
        match form {
            DeclForm::Import => {
                let mut parts = vec![self.title(node)];
                for _ in node.tokens().filter(|token| token.kind == T::Dot) {
                    parts.extend([self.word(), self.word()]);
                }
                Doc::row(parts)
            }
            DeclForm::Variant => Doc::row([self.type_title(node), self.constructors(node)]),
            DeclForm::Record => Doc::row([self.type_title(node), self.space(), self.fields(node).doc]),
            DeclForm::Const => Doc::row([self.title(node), self.annotation(node), self.assigned(value(node))]),
            DeclForm::Fun => self.function(node),
            DeclForm::Extern => self.signature(node),
            DeclForm::Script => self.doc(value(node)),
            DeclForm::Unknown => unreachable!("a file with an error is not formatted"),
        }
    }

    /// The keywords that a declaration starts with, and its name.
    fn title(&mut self, node: Node) -> Doc {
        let keywords = node.tokens().filter(|token| token.kind.starts_declaration());
        let mut parts: Vec<Doc> = keywords.map(|_| self.keyword()).collect();
        parts.push(self.word());
        Doc::row(parts)
    }

    /// Up to the `=`.
    fn type_title(&mut self, node: Node) -> Doc {
        let mut parts = vec![self.title(node)];
        for _ in node.tokens().filter(|token| matches!(token.kind, T::Lower | T::Equal)) {
            parts.push(self.spaced_word());
        }
        Doc::row(parts)
    }

    fn constructors(&mut self, node: Node) -> Doc {
        let mut parts = Vec::new();
        for constructor in node.nodes() {
            let lead = if parts.is_empty() { [self.line(), Doc::bar()] } else { [self.separator(), self.keyword()] };
            parts.extend(lead);
            parts.push(self.doc(constructor));
        }
        Doc::continuation(parts)
    }

    pub fn constructor(&mut self, node: Node) -> Doc {
        let name = self.word();
        if node.has(T::OpenParen) { Doc::row([name, Doc::indent([self.items(node.nodes()).doc])]) } else { name }
    }

    pub fn record_field(&mut self, node: Node) -> Doc {
        let name = if node.has(T::Mut) { Doc::row([self.keyword(), self.word()]) } else { self.word() };
        Doc::row([name, self.annotation(node)])
    }

    fn signature(&mut self, node: Node) -> Doc {
        let [params] = children(node);
        Doc::group([self.title(node), self.parameters(params), self.annotation(node)])
    }

    /// Where room is short, the body moves to the next line, then the clauses do, and then the parameters.
    fn function(&mut self, node: Node) -> Doc {
        let mut header = vec![self.signature(node)];
        let mut clauses = node.nodes().filter(|child| matches!(child.kind(), NodeKind::Clause(_)));
        if let Some(first) = clauses.next() {
            let line = self.line();
            let mut parts = vec![self.doc(first)];
            for clause in clauses {
                parts.extend([self.line(), self.doc(clause)]);
            }
            header.push(Doc::indent([line, Doc::group(parts)]));
        }
        header.push(self.spaced_word());
        let header = Doc::group(header);
        let line = self.line();
        let body = self.function_body(value(node));
        if body.shape.is_block() {
            return Doc::row([header, body.hanging([line], true)]);
        }
        Doc::group([header, Doc::indent([line, body.doc])])
    }

    /// A `match` of two simple cases may make a function of one line.
    fn function_body(&mut self, body: Node) -> Piece {
        let step = if body.is(ExprForm::Block) { body.only_node().unwrap_or(body) } else { body };
        if !step.is(ExprForm::Match) {
            return self.node(body).spread();
        }
        let cases = self.cases(step);
        // Without a group of its own, it breaks when the function does.
        if cases.are_simple { Piece::new(Shape::Match, Doc::row(cases.parts)) } else { cases.on_lines() }
    }

    pub fn clause(&mut self, node: Node, form: ClauseForm) -> Doc {
        let [content] = children(node);
        let start = Doc::row([self.keyword(), self.doc(content)]);
        match form {
            ClauseForm::Where | ClauseForm::Ensures => start,
            ClauseForm::Spends => Doc::row([start, self.spaced_word(), self.spaced_word()]),
        }
    }
}

/// The expression that a declaration ends in.
fn value(decl: Node<'_>) -> Node<'_> {
    decl.nodes().last().expect("the parser makes every node that a rule needs")
}
