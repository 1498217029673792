//! The token at the cursor, and the declarations that a name can mean. Neither needs a correct program.

use super::Analysis;
use crate::base::{FileId, Span, Symbol};
use crate::names::PRELUDE_FILE;
use crate::syntax::ast::{Decl, DeclKind, Ident};
use crate::syntax::node::DeclForm;
use crate::syntax::{Node, Token, TokenKind};

/// A token of the root file. What follows a syntax error has no nodes, so its neighbours tell most about it.
pub struct Word<'a> {
    pub token: Token<'a>,
    parent: Node<'a>,
    /// The tokens of its declaration up to it, without blanks and comments.
    pub before: Vec<Token<'a>>,
    pub after: Option<TokenKind>,
}

pub fn name_of(token: &Token) -> Option<Symbol> {
    token.kind.is_name().then(|| Symbol::new(token.text))
}

/// The token before the `.` that a row of tokens ends in.
pub fn qualifier<'a>(before: &[Token<'a>]) -> Option<Token<'a>> {
    let [.., qualifier, dot] = before else { return None };
    (dot.kind == TokenKind::Dot).then_some(*qualifier)
}

impl Word<'_> {
    /// The kind of the token that is so many before it.
    pub fn kind_before(&self, distance: usize) -> Option<TokenKind> {
        Some(self.before[self.before.len().checked_sub(distance)?].kind)
    }

    /// Whether it is part of the path of an `import`.
    pub fn is_imported(&self) -> bool {
        self.parent.is(DeclForm::Import) && self.token.kind.is_name()
    }
}

/// What a declaration brings into scope.
pub struct DeclaredName {
    pub name: Ident,
    pub role: Role,
}

#[derive(Clone, Copy)]
pub enum Role {
    Function,
    Constant,
    Type,
    Constructor,
}

/// Its own name comes first.
pub fn declared_names(decl: Decl) -> Vec<DeclaredName> {
    let own = |role| vec![DeclaredName { name: decl.name, role }];
    match decl.kind() {
        DeclKind::Import(_) => Vec::new(),
        DeclKind::Fun { .. } | DeclKind::Extern { .. } | DeclKind::Script(_) => own(Role::Function),
        DeclKind::Const { .. } => own(Role::Constant),
        DeclKind::Type(definition) if definition.is_record => own(Role::Type),
        DeclKind::Type(definition) => {
            let constructors = definition.constructors.iter();
            let mut names = own(Role::Type);
            names.extend(constructors.map(|each| DeclaredName { name: each.name, role: Role::Constructor }));
            names
        }
    }
}

/// The words of a declaration that touch a point.
fn words_in(decl: Node<'_>, point: Span) -> Vec<Word<'_>> {
    let mut leaves = decl.leaves().filter(|(_, token)| !token.kind.is_trivia()).peekable();
    let mut before = Vec::new();
    let mut words = Vec::new();
    while let Some((parent, token)) = leaves.next_if(|(_, token)| token.span.start <= point.start) {
        if token.span.covers(point) {
            words.push(Word { token, parent, before: before.clone(), after: leaves.peek().map(|(_, next)| next.kind) });
        }
        before.push(token);
    }
    words
}

impl Analysis {
    /// Between two tokens, a name is preferred, and else the second.
    pub(super) fn word_at(&self, offset: u32) -> Option<Word<'_>> {
        let point = self.point(offset);
        let decls = self.modules[self.root].tree.top_nodes_at(point);
        decls.flat_map(|decl| words_in(decl, point)).max_by_key(|word| word.token.kind.is_name())
    }

    pub(super) fn module_named(&self, token: Token) -> Option<FileId> {
        self.modules[self.root].imports.get(&name_of(&token)?).copied()
    }

    /// Those that a name after `module.` can mean, or else a plain name.
    pub(super) fn visible_declarations(&self, module: Option<FileId>) -> Vec<Decl<'_>> {
        match module {
            Some(module) => self.modules[module].tree.decls().filter(|decl| decl.public).collect(),
            None => [self.root, PRELUDE_FILE].into_iter().flat_map(|file| self.modules[file].tree.decls()).collect(),
        }
    }

    /// The declaration that a name is in.
    pub(super) fn declaration_at(&self, name: Span) -> Option<Decl<'_>> {
        self.modules[name.file].tree.decl_at(name)
    }

    /// The `///` lines above a declaration.
    pub(super) fn comment_of(&self, decl: Decl) -> String {
        let before = &self.sources.files[decl.name.span.file].text[..decl.name.span.start as usize];
        let mut lines: Vec<&str> =
            before.rsplit('\n').skip(1).map_while(|line| line.trim().strip_prefix("///")).collect();
        lines.reverse();
        lines.iter().map(|line| line.trim()).collect::<Vec<_>>().join("\n")
    }
}
