//! What the parser wanted where it found something else. Advice goes by this, and never by a message's words.

use crate::syntax::TokenKind;
use std::fmt;

#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    Token(TokenKind),
    Expression,
    /// An expression that an operator can stand before.
    Operand,
    Pattern,
    Type,
    Size,
    Name,
    LowerName,
    UpperName,
    FieldName,
    Declaration,
    /// What can follow `pub`.
    DeclarationKeyword,
    /// After the last step of a function.
    StepOrDeclaration,
    /// After the last step of a file without declarations.
    StepOrEnd,
}

impl Expected {
    pub fn is(self, kind: TokenKind) -> bool {
        self == Expected::Token(kind)
    }

    pub fn is_any(self, kinds: &[TokenKind]) -> bool {
        matches!(self, Expected::Token(kind) if kinds.contains(&kind))
    }

    /// Whether it comes after the last step of a whole body.
    pub fn ends_body(self) -> bool {
        matches!(self, Expected::StepOrDeclaration | Expected::StepOrEnd)
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Expected::Token(kind) => return write!(f, "`{}`", kind.spelling()),
            Expected::Expression => "an expression",
            Expected::Operand => "an operand",
            Expected::Pattern => "a pattern",
            Expected::Type => "a type",
            Expected::Size => "a size between `[` and `]`",
            Expected::Name => "a name",
            Expected::LowerName => "a name that starts with a lower-case letter",
            Expected::UpperName => "a name that starts with a capital",
            Expected::FieldName => "a field's name",
            Expected::Declaration => "a declaration",
            Expected::DeclarationKeyword => "`fun`, `type` or `const`",
            Expected::StepOrDeclaration => "`;` or a declaration",
            Expected::StepOrEnd => "`;` or the end of the file",
        })
    }
}
