//! Expressions: sequences, bindings, lambdas, placement and binary operators.

use super::{Layout, Piece, Shape, children};
use crate::format::doc::{Doc, TOO_WIDE, flat_width, sum};
use crate::syntax::node::{ExprForm, Part};
use crate::syntax::{Node, TokenKind as T};

/// More statements than this never share a line.
const MOST_STEPS_IN_LINE: usize = 3;

impl Layout<'_> {
    pub fn expression(&mut self, node: Node, form: ExprForm) -> Piece {
        match form {
            ExprForm::Literal => Piece::plain(self.literal(node)),
            ExprForm::Name | ExprForm::Glob | ExprForm::Omega => Piece::plain(self.path(node)),
            ExprForm::Parens => self.enclosed(node.nodes()),
            ExprForm::Array => self.items(node.nodes()),
            ExprForm::Record => {
                let lead = [self.path(node), self.space()];
                self.fields(node).after(lead)
            }
            ExprForm::RegionOf | ExprForm::Fix => {
                let keyword = self.word();
                self.items(node.nodes()).after([keyword])
            }
            ExprForm::NewRegion => Piece::plain(match node.part(Part::Size) {
                Some(size) => Doc::row([self.keyword(), self.doc(size)]),
                None => self.word(),
            }),
            ExprForm::Lambda => self.lambda(node),
            ExprForm::Block => self.block(node),
            ExprForm::If => self.conditional(node),
            ExprForm::Match => self.cases(node).on_lines(),
            ExprForm::While => self.while_loop(node),
            ExprForm::For => self.for_loop(node),
            ExprForm::Chain => self.chain(node),
            ExprForm::Negate | ExprForm::BitNot | ExprForm::Deref => self.after_sign(node),
            ExprForm::Not | ExprForm::Ref | ExprForm::Free | ExprForm::Split | ExprForm::Fits => {
                self.after_keyword(node)
            }
            ExprForm::Apply => self.application(node),
            ExprForm::Call => self.suffixed(node, Self::call_suffix),
            ExprForm::Field => self.suffixed(node, Self::field_suffix),
            ExprForm::Index => self.suffixed(node, Self::index_suffix),
            ExprForm::Instantiate => self.suffixed(node, Self::instance_suffix),
            ExprForm::Assign | ExprForm::Set => {
                let [target, value] = children(node);
                Piece::plain(Doc::row([self.doc(target), self.assigned(value)]))
            }
            ExprForm::At => self.placed(node, Vec::new()),
            ExprForm::Copy => {
                let keyword = self.keyword();
                self.placed(node, vec![keyword])
            }
            ExprForm::Missing => unreachable!("a file with an error is not formatted"),
        }
    }

    fn block(&mut self, node: Node) -> Piece {
        let mut steps: Vec<Node> = node.nodes().collect();
        let mut needs_lines = steps.len() > MOST_STEPS_IN_LINE;
        let last = steps.pop().expect("a block has a last step");
        let mut parts = Vec::new();
        for step in steps {
            let piece = self.node(step);
            parts.push(piece.doc);
            if !step.is(Part::Let) {
                parts.push(self.word());
            }
            parts.push(self.separator());
            // On one line, what follows would seem to belong to it.
            needs_lines |= step.is(Part::Let) || piece.shape.is_statement() || piece.shape == Shape::Lambda;
        }
        let mut last = self.node(last);
        // A last `;` is among the words only where it is needed.
        if self.next_word().kind == T::Semicolon {
            last = Piece { shape: last.shape, ..last.before(self.word()) };
        }
        if parts.is_empty() {
            return last;
        }
        parts.push(last.doc);
        Piece::new(Shape::Steps, Doc::row(parts).broken_if(needs_lines))
    }

    pub fn binding(&mut self, node: Node) -> Doc {
        let [pattern, value] = children(node);
        let mut parts = vec![self.keyword()];
        if node.has(T::Mut) {
            parts.push(self.keyword());
        }
        parts.extend([self.doc(pattern), self.spaced_word()]);
        let line = self.line();
        let value = self.node(value).spread();
        let before_in = if value.shape == Shape::Steps { self.line().broken_if(true) } else { self.space() };
        parts.extend([value.hanging([line], true), before_in, self.word()]);
        Doc::row(parts)
    }

    fn lambda(&mut self, node: Node) -> Piece {
        let mut parts = Vec::new();
        let [param, body] = if node.part(Part::Generics).is_some() {
            let [generics, param, body] = children(node);
            parts.extend([self.doc(generics), self.space()]);
            [param, body]
        } else {
            children(node)
        };
        parts.extend([self.word(), self.doc(param), self.word()]);
        let opening = flat_width(&parts);
        parts.push(self.body(body).doc);
        Piece { doc: Doc::row(parts), shape: Shape::Lambda, opening }
    }

    pub fn generics(&mut self, node: Node) -> Doc {
        let mut parts = vec![self.word(), self.empty_set_or(node, node.nodes())];
        if node.has(T::Dot) {
            parts.push(self.word());
        }
        Doc::row(parts)
    }

    /// The `∅` of a node, or the list that it has instead.
    pub fn empty_set_or<'t>(&mut self, node: Node, items: impl Iterator<Item = Node<'t>>) -> Doc {
        if node.has(T::EmptySet) { self.word() } else { self.items(items).doc }
    }

    /// A value after its `lead`, and the `[size] at` or the `into` that gives its region.
    fn placed(&mut self, node: Node, lead: Vec<Doc>) -> Piece {
        let [value, mut target] = children(node);
        let value = self.node(value).after(lead);
        let mut place = vec![self.line()];
        if target.is(Part::Size) {
            place.extend([self.doc(target), self.space()]);
            [_, _, target] = children(node);
        }
        place.extend([self.keyword(), self.doc(target)]);
        value.before(Doc::continuation(place))
    }

    /// Lines end before operators. Conditions get a line each, and other operands fill lines.
    fn chain(&mut self, node: Node) -> Piece {
        let is_logical = node.tokens().find_map(|token| token.kind.operator()).is_some_and(|it| it.op.short_circuits());
        let [first] = children(node);
        let first = self.doc(first);
        let mut rest = Vec::new();
        let mut lead_width = first.flat;
        let mut last_hug = None;
        for operand in node.nodes().skip(1) {
            let lead = [self.line(), self.keyword()];
            let operand = self.node(operand);
            let may_hug = operand.shape.is_block() || operand.shape == Shape::Operators;
            lead_width = sum([lead_width, flat_width(&lead)]);
            last_hug = may_hug.then(|| operand.hug(lead_width));
            lead_width = sum([lead_width, operand.doc.flat]);
            rest.push(if is_logical { operand.after(lead).doc } else { operand.hanging(lead, may_hug) });
        }
        let doc = if is_logical {
            Doc::hugging([first, Doc::indent(rest)], last_hug)
        } else {
            Doc::row([first, Doc::row(rest)])
        };
        Piece { doc, shape: Shape::Operators, opening: last_hug.map_or(TOO_WIDE, |hug| hug.opening) }
    }
}
