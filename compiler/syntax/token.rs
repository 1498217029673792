//! The kinds of tokens, and how they are spelled.

use crate::base::operator::BinaryOp;
use std::sync::LazyLock;

macro_rules! token_kinds {
    (
        open { $($(#[$about:meta])* $open:ident,)* }
        keywords { $($keyword:ident = $word:literal,)* }
        punctuation { $($mark:ident = $symbol:literal,)* }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum TokenKind {
            $($(#[$about])* $open,)*
            $($keyword,)*
            $($mark,)*
        }

        impl TokenKind {
            /// Each is at the position of its number.
            pub const ALL: &[TokenKind] = &[$(Self::$open,)* $(Self::$keyword,)* $(Self::$mark,)*];
            pub const KEYWORDS: &[TokenKind] = &[$(Self::$keyword,)*];

            /// The usual one for a keyword or punctuation, and empty for any other token.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Self::$open => "",)*
                    $(Self::$keyword => $word,)*
                    $(Self::$mark => $symbol,)*
                }
            }

            pub(super) fn keyword(text: &str) -> Option<TokenKind> {
                match text {
                    $($word => Some(Self::$keyword),)*
                    _ => None,
                }
            }

            pub(super) fn punctuation(text: &str) -> Option<TokenKind> {
                match text {
                    $($symbol => Some(Self::$mark),)*
                    _ => None,
                }
            }
        }
    };
}

// A keyword can name nothing, so a new one would break programs. A word that is special only in some places is `Lower`.
token_kinds! {
    open {
        Blank,
        /// Also a first line that starts with `#!`.
        Comment,
        /// A name that does not start with a capital.
        Lower,
        Upper,
        Bool,
        Number,
        Character,
        String,
        /// Text that is no token, and has been reported.
        Invalid,
        /// What a reader finds after the last token. No tree has it.
        EndOfFile,
    }
    keywords {
        Underscore = "_", At = "at", Break = "break", Case = "case", Const = "const", Continue = "continue",
        Copy = "copy", Do = "do", Done = "done", Else = "else", End = "end", Ensures = "ensures", Export = "export",
        Extern = "extern", Fits = "fits", Fix = "fix", For = "for", Freergn = "freergn", Fun = "fun", Glob = "glob",
        If = "if", Import = "import", In = "in", Into = "into", Let = "let", Match = "match", Mut = "mut",
        Newrgn = "newrgn", Not = "not", Omega = "omega", Pub = "pub", Ref = "ref", RegionOf = "regionOf",
        Return = "return", Spends = "spends", Split = "split", Static = "static", Then = "then", Type = "type",
        Where = "where", While = "while", With = "with",
    }
    punctuation {
        OpenParen = "(", CloseParen = ")", OpenBracket = "[", CloseBracket = "]", OpenBrace = "{", CloseBrace = "}",
        OpenArray = "#[", Comma = ",", Semicolon = ";", Colon = ":", Dot = ".", DotDot = "..", Equal = "=",
        Arrow = "->", LeftArrow = "<-", ColonEqual = ":=", Lambda = "\\", BigLambda = "/\\", EmptySet = "∅",
        AtSign = "@", Bang = "!", Tilde = "~", EqualEqual = "==", BangEqual = "!=", Less = "<", LessEqual = "<=",
        Greater = ">", GreaterEqual = ">=", LessLess = "<<", GreaterGreater = ">>", Amp = "&", AmpAmp = "&&",
        Bar = "|", BarBar = "||", Caret = "^", Plus = "+", Minus = "-", Star = "*", Slash = "/", Percent = "%",
        PlusPercent = "+%", MinusPercent = "-%", StarPercent = "*%",
    }
}

/// A binary operator. One of a higher level binds more tightly.
#[derive(Clone, Copy)]
pub struct Operator {
    pub op: BinaryOp,
    pub level: usize,
}

/// By the number of the token's kind.
static OPERATORS: LazyLock<Vec<Option<Operator>>> = LazyLock::new(|| {
    let mut operators = vec![None; TokenKind::ALL.len()];
    for (level, group) in BinaryOp::LEVELS.iter().enumerate() {
        for &(op, spelling) in *group {
            let kind = TokenKind::punctuation(spelling).expect("each operator is a token");
            operators[kind as usize] = Some(Operator { op, level });
        }
    }
    operators
});

impl TokenKind {
    pub fn operator(self) -> Option<Operator> {
        OPERATORS[self as usize]
    }

    /// Whether it means nothing to the grammar.
    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Blank | Self::Comment)
    }

    pub fn is_name(self) -> bool {
        matches!(self, Self::Lower | Self::Upper)
    }

    pub fn is_literal(self) -> bool {
        matches!(self, Self::Bool | Self::Number | Self::Character | Self::String)
    }

    /// Whether an argument can start with it, as in `f x`. Bad text counts, as the lexer's error is then the only one.
    pub fn starts_operand(self) -> bool {
        use TokenKind::*;
        self.is_name()
            || self.is_literal()
            || matches!(self, OpenParen | OpenArray | Bang | Glob | Newrgn | RegionOf | Fix | Match | While | For)
            || self == Invalid
    }

    /// The words for leaving early count, so that the error about one is not about the `;` before it.
    pub fn starts_expression(self) -> bool {
        use TokenKind::*;
        self.starts_operand()
            || matches!(self, Minus | Tilde | Not | Ref | Freergn | Split | Fits)
            || matches!(self, Let | Lambda | BigLambda | If | Copy | Break | Continue | Return)
    }

    pub fn starts_declaration(self) -> bool {
        use TokenKind::*;
        matches!(self, Import | Pub | Type | Const | Fun | Export | Extern)
    }
}
