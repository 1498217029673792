//! The type, the place and the effect of what is under the cursor, as Markdown.

use super::definition::Meaning;
use super::nodes::Node;
use super::words::{Word, name_of};
use super::{Analysis, Typed};
use crate::base::operator::Primitive;
use crate::base::{Span, Symbol};
use crate::names::builtins::FUNCTIONS;
use crate::names::hir::{Expr, ExprKind, Statement};
use crate::regions::inspect::{Description, Whereabouts};
use crate::syntax::ast::{Decl, DeclKind};

/// An expression is named by its text if that is no longer than this.
const LONGEST_SUBJECT: usize = 40;

fn code(text: &str) -> String {
    format!("```spegion\n{text}\n```")
}

impl Analysis {
    /// With the text that it is about.
    pub fn hover(&self, offset: u32) -> Option<(Span, String)> {
        let word = self.word_at(offset)?;
        let declared = match self.meaning(&word) {
            Some(Meaning::Module(start)) => {
                let lines = self.sources.files[start.file].text.lines().map_while(|line| line.strip_prefix("//!"));
                let about = lines.map(str::trim).collect::<Vec<_>>().join("\n");
                let lead = if self.sources.files[start.file].is_library { "std." } else { "" };
                let title = code(&format!("module {lead}{}", self.text(word.token.span)));
                return Some((word.token.span, format!("{title}\n\n{about}").trim_end().to_owned()));
            }
            Some(Meaning::Declared(name)) => self.declaration_at(name),
            Some(Meaning::Local(_)) | None => None,
        };
        let value = self.typed.as_ref().and_then(|typed| self.about_value(typed, &word, declared));
        let (span, mut paragraphs) = value.unwrap_or((word.token.span, Vec::new()));
        if let Some(decl) = declared {
            if let Some(source) = self.source_of(decl) {
                paragraphs.push(code(&source));
            }
            let comment = self.comment_of(decl);
            if !comment.is_empty() {
                paragraphs.push(comment);
            }
        }
        if paragraphs.is_empty() { None } else { Some((span, paragraphs.join("\n\n"))) }
    }

    /// All of a type or a constant, and of a function the parameters that its sizes are written in.
    fn source_of(&self, decl: Decl) -> Option<String> {
        let name = decl.name.name;
        match decl.kind() {
            DeclKind::Type(_) => {
                let span = decl.name.span.to(decl.span());
                // A comment after the last constructor is about that one.
                let rest_of_line = self.sources.files[span.file].text[span.end as usize..].lines().next();
                let remark = rest_of_line.filter(|rest| rest.trim_start().starts_with("//")).unwrap_or_default();
                Some(format!("type {}{}", self.text(span), remark.trim_end()))
            }
            DeclKind::Fun { param, result, .. } | DeclKind::Extern { param, result } => {
                let param = self.text(param.span());
                let param = if param.starts_with('(') { param.to_owned() } else { format!("({param})") };
                let result = result.map(|ty| format!(": {}", self.text(ty.span())));
                Some(format!("fun {name}{param}{}", result.unwrap_or_default()))
            }
            DeclKind::Const { value, .. } => Some(format!("const {name} = {}", self.text(value.span()))),
            DeclKind::Import(_) | DeclKind::Script(_) => None,
        }
    }

    fn about_value(&self, typed: &Typed, word: &Word, declared: Option<Decl>) -> Option<(Span, Vec<String>)> {
        let span = word.token.span;
        if let Ok(id) = typed.hir.items.binary_search_by_key(&span, |item| item.span)
            && declared.is_some()
        {
            let item = &typed.hir.items[id];
            let ty = self.instance_of(span).filter(|_| !item.is_const).unwrap_or_else(|| typed.item_type(id));
            return Some((span, vec![code(&format!("{} : {ty}", item.name))]));
        }
        let descent = typed.descend(span);
        let node = *descent.nodes.last()?;
        let (subject, plain) = match (typed.local(node, span), node) {
            (Some(local), Node::Expr(Expr { kind: ExprKind::SetLocal(..), .. })) => {
                (typed.hir.locals[local].name.span, typed.show(typed.typing.locals[local].ty))
            }
            (Some(local), _) => (node.span(), typed.show(typed.typing.locals[local].ty)),
            (None, Node::Pattern(_) | Node::Expr(Expr { kind: ExprKind::Block(..) | ExprKind::Error, .. })) => {
                return None;
            }
            (None, Node::Expr(expr)) => (expr.span, typed.show(typed.typing.exprs[expr.id])),
        };
        // A constructor has the place that the `at` around it gives, and a function the effect of its call.
        let (subject, whole) = match descent.expr(1).map(|parent| (parent.span, &parent.kind)) {
            Some((parent, ExprKind::At { value, .. })) if value.span == subject && value.is_form() => (parent, parent),
            Some((parent, ExprKind::Apply(function, _))) if function.span == subject => (subject, parent),
            _ => (subject, subject),
        };
        let Description { ty, whereabouts, effect } = self.describe(subject, whole).unwrap_or_default();
        let function = declared.map(|decl| decl.name.span).filter(|_| whole != subject);
        let function = function.or_else(|| bound_lambda(descent.expr(1)?, subject));
        let mut ty = ty.or_else(|| self.instance_of(function?)).unwrap_or(plain);
        let mut name = Some(self.text(subject)).filter(|text| text.len() <= LONGEST_SUBJECT && !text.contains('\n'));
        if let Some((builtin, parameters)) = descent.expr(0).and_then(|call| builtin_call(typed, word, call)) {
            name = Some(builtin.as_str());
            ty = format!("{parameters} -> {ty}");
        }
        let mut paragraphs = vec![code(&name.map_or_else(|| ty.clone(), |name| format!("{name} : {ty}")))];
        if let Some(place) = whereabouts.and_then(|whereabouts| self.place(whereabouts)) {
            paragraphs.push(format!("Place: {place}"));
        }
        if let Some(effect) = effect {
            paragraphs.push(format!("Effect{}: `{effect}`", if whole == subject { "" } else { " of this call" }));
        }
        Some((if subject.covers(span) { subject } else { span }, paragraphs))
    }

    fn describe(&self, span: Span, whole: Span) -> Option<Description> {
        let checked = self.checked.as_ref()?;
        let summaries = checked.summaries.as_ref()?;
        checked.outline.around(span).find_map(|id| summaries.describe(id, span, whole))
    }

    /// The type of the function whose name or parameter has a span, with its places and effect.
    fn instance_of(&self, name: Span) -> Option<String> {
        let checked = self.checked.as_ref()?;
        checked.summaries.as_ref()?.show(checked.outline.named(name)?)
    }

    fn place(&self, whereabouts: Whereabouts) -> Option<String> {
        Some(match whereabouts {
            Whereabouts::Glob => "`glob`, which is never freed".to_owned(),
            Whereabouts::Given => "wherever the caller has it".to_owned(),
            Whereabouts::Made(made, name) => {
                let region = name.map_or_else(|| "a region".to_owned(), |name| format!("the region of `{name}`"));
                format!("{region}, made in line {}", self.sources.files[made.file].line(made.start))
            }
            Whereabouts::Nowhere => return None,
        })
    }
}

/// The parameter of the lambda that a block binds to a pattern.
fn bound_lambda(block: &Expr, pattern: Span) -> Option<Span> {
    let ExprKind::Block(statements, _) = &block.kind else { return None };
    let value = statements.iter().find_map(|statement| {
        let Statement::Let { pattern: own, value } = statement else { return None };
        (own.span == pattern).then_some(value)
    })?;
    Some(value.as_lambda()?.function.param.span)
}

/// The predefined function that the word calls, and the types of its arguments.
fn builtin_call(typed: &Typed, word: &Word, call: &Expr) -> Option<(Symbol, String)> {
    let name = name_of(&word.token).filter(|name| FUNCTIONS.contains_key(name.as_str()))?;
    let args: Vec<&Expr> = if let ExprKind::FilledArray { length, element } = &call.kind {
        vec![length, element]
    } else if let ExprKind::Primitive(op, args) = &call.kind
        && !matches!(op, Primitive::Foreign(_))
    {
        args.iter().collect()
    } else {
        return None;
    };
    let types: Vec<String> = args.iter().map(|arg| typed.show(typed.typing.exprs[arg.id])).collect();
    Some((name, if let [only] = &types[..] { only.clone() } else { format!("({})", types.join(", ")) }))
}
