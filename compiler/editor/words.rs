//! The token at the cursor, and the declarations that a name can mean. Neither needs a correct program.

use super::Analysis;
use crate::base::{FileId, Span, Symbol};
use crate::names::PRELUDE_FILE;
use crate::syntax::ast::{Decl, DeclKind, Ident};
use crate::syntax::{Token, TokenKind, tokenize};

/// A token of the root file, with those before it.
pub struct Word {
    pub token: Token,
    pub before: Vec<Token>,
}

pub fn name_of(token: &Token) -> Option<Symbol> {
    if let TokenKind::Lower(name) | TokenKind::Upper(name) = token.kind { Some(name) } else { None }
}

impl Word {
    /// The token before the `.` before it.
    pub fn qualifier(&self) -> Option<&Token> {
        if let [.., qualifier, dot] = &self.before[..]
            && dot.kind == TokenKind::Fixed(".")
        {
            Some(qualifier)
        } else {
            None
        }
    }

    /// Whether it is part of the path of an `import`.
    pub fn is_imported(&self) -> bool {
        let in_path = |pair: &[Token]| name_of(&pair[0]).is_some() && pair[1].kind == TokenKind::Fixed(".");
        let length = 2 * self.before.rchunks_exact(2).take_while(|pair| in_path(pair)).count();
        self.before.iter().rev().nth(length).is_some_and(|token| token.kind == TokenKind::Fixed("import"))
    }
}

/// The names that a declaration brings: its own first.
pub fn declared_names(decl: &Decl) -> Vec<Ident> {
    match &decl.kind {
        DeclKind::Import(_) => Vec::new(),
        DeclKind::Type { constructors, is_record: false, .. } => {
            [decl.name].into_iter().chain(constructors.iter().map(|constructor| constructor.name)).collect()
        }
        _ => vec![decl.name],
    }
}

impl Analysis {
    /// Between two tokens, a name is preferred.
    pub(super) fn word_at(&self, offset: u32) -> Option<Word> {
        let mut before = tokenize(self.root, &self.sources.files[self.root], &mut Vec::new());
        let touching = before.iter().enumerate().filter(|(_, token)| token.span.covers(self.point(offset)));
        let (at, _) = touching
            .filter(|(_, token)| token.kind != TokenKind::End)
            .max_by_key(|(_, token)| name_of(token).is_some())?;
        before.truncate(at + 1);
        Some(Word { token: before.pop()?, before })
    }

    pub(super) fn module_named(&self, token: &Token) -> Option<FileId> {
        self.modules[self.root].imports.get(&name_of(token)?).copied()
    }

    /// Those that a name after `module.` can mean, or else a plain name.
    pub(super) fn visible_declarations(&self, module: Option<FileId>) -> Vec<&Decl> {
        match module {
            Some(module) => self.modules[module].decls.iter().filter(|decl| decl.public).collect(),
            None => [self.root, PRELUDE_FILE].into_iter().flat_map(|file| &self.modules[file].decls).collect(),
        }
    }

    /// The declaration that a name is in.
    pub(super) fn declaration_at(&self, name: Span) -> Option<&Decl> {
        self.modules[name.file].decls.iter().rfind(|decl| decl.name.span.start <= name.start)
    }

    /// The `///` lines above a declaration.
    pub(super) fn comment_of(&self, decl: &Decl) -> String {
        let before = &self.sources.files[decl.name.span.file].text[..decl.name.span.start as usize];
        let mut lines: Vec<&str> =
            before.rsplit('\n').skip(1).map_while(|line| line.trim().strip_prefix("///")).collect();
        lines.reverse();
        lines.iter().map(|line| line.trim()).collect::<Vec<_>>().join("\n")
    }
}
