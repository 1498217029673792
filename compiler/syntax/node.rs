//! The kinds of nodes, each with its children. A word in capitals is a node, and `?` and `*` are as in a regular
//! expression. The commas of a list are left out.
//!
//! Steps, operator chains and `else if`s are lists, so no pass recurses on their length.

macro_rules! node_kinds {
    ($($group:ident($form:ident) { $($(#[$about:meta])* $variant:ident,)* })*) => {
        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub enum $form {
                $($(#[$about])* $variant,)*
            }

            impl From<$form> for NodeKind {
                fn from(form: $form) -> NodeKind {
                    NodeKind::$group(form)
                }
            }
        )*

        /// It has groups, so that a `match` can name all the forms of one without those of the others.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum NodeKind {
            $($group($form),)*
        }

        impl NodeKind {
            pub(super) fn to_raw(self) -> rowan::SyntaxKind {
                enum Group {
                    $($group,)*
                }
                rowan::SyntaxKind(u16::from_be_bytes(match self {
                    $(NodeKind::$group(form) => [Group::$group as u8, form as u8],)*
                }))
            }

            pub(super) fn from_raw(raw: rowan::SyntaxKind) -> NodeKind {
                const GROUPS: &[&[NodeKind]] = &[$(&[$(NodeKind::$group($form::$variant),)*],)*];
                let [group, form] = raw.0.to_be_bytes();
                GROUPS[usize::from(group)][usize::from(form)]
            }
        }
    };
}

node_kinds! {
    Decl(DeclForm) {
        /// `import a.b`
        Import,
        /// `pub? type Name a* = |? CONSTRUCTOR (| CONSTRUCTOR)*`
        Variant,
        /// `pub? type Name a* = { FIELD* }`
        Record,
        /// `pub? const name (: TYPE)? = EXPR`
        Const,
        /// `(pub or export)? fun name PATTERN (: TYPE)? CLAUSE* = EXPR`
        Fun,
        /// `extern fun name PATTERN (: TYPE)?`
        Extern,
        /// `EXPR`, as a whole file. It is the body of `main`.
        Script,
        /// Its error comes before anything tells what it is.
        Unknown,
    }
    Clause(ClauseForm) {
        /// `where EXPR`
        Where,
        /// `ensures EXPR`
        Ensures,
        /// `spends SIZE at name`
        Spends,
    }
    Expr(ExprForm) {
        /// `-? literal`
        Literal,
        /// `name`, `Name` or `module.Name`. Whether `a.b` has a module is not for the grammar to tell: it is a `Field`.
        Name,
        Glob,
        Omega,
        /// `( EXPR* )`: the unit value, one expression, or a tuple.
        Parens,
        /// `#[ EXPR* ]`
        Array,
        /// `module.? Name { FIELD_VALUE* }`
        Record,
        /// `GENERICS? \ PATTERN . EXPR`
        Lambda,
        /// `fix ( NAME EXPR )`
        Fix,
        /// `(LET or EXPR ;)* EXPR ;?`
        Block,
        /// `if EXPR then EXPR (else if EXPR then EXPR)* (else EXPR)?`
        If,
        /// `match EXPR with ARM* end`
        Match,
        /// `while EXPR do EXPR done`
        While,
        /// `for PATTERN in EXPR .. EXPR do EXPR done`
        For,
        /// `EXPR (operator EXPR)*`, with operators of one level.
        Chain,
        /// `- EXPR`
        Negate,
        /// `~ EXPR`
        BitNot,
        /// `not EXPR`
        Not,
        /// `! EXPR`
        Deref,
        /// `ref EXPR`
        Ref,
        /// `freergn EXPR`
        Free,
        /// `regionOf ( EXPR )`
        RegionOf,
        /// `newrgn SIZE?`
        NewRegion,
        /// `split SIZE? EXPR`
        Split,
        /// `fits SIZE at EXPR`
        Fits,
        /// `EXPR EXPR`, where the second is `Parens` that touch the first. It binds as a `Field` does.
        Call,
        /// `EXPR EXPR`
        Apply,
        /// `EXPR . name`
        Field,
        /// `EXPR . [ EXPR ]`
        Index,
        /// `EXPR @ ∅` or `EXPR @ ( TYPE? EXPR? )`
        Instantiate,
        /// `EXPR := EXPR`
        Assign,
        /// `EXPR <- EXPR`
        Set,
        /// `EXPR SIZE? at EXPR`
        At,
        /// `copy EXPR into EXPR`
        Copy,
        Missing,
    }
    Pattern(PatternForm) {
        Wildcard,
        /// `name`
        Bind,
        /// `-? literal`
        Literal,
        /// `( PATTERN* )`
        Parens,
        /// `module.? Name`, and perhaps `( PATTERN* )`
        Constructor,
        /// `module.? Name { FIELD_PATTERN* }`
        Record,
        /// `PATTERN : TYPE`
        Annotated,
        Missing,
    }
    Type(TypeForm) {
        /// `module.? Name TYPE*`
        Named,
        /// `name`
        Variable,
        /// `( TYPE* )`
        Parens,
        /// `TYPE @ PLACE`
        Placed,
        /// `TYPE -> TYPE`
        Function,
        Missing,
    }
    Place(PlaceForm) {
        Glob,
        /// `name`
        Named,
        /// `regionOf ( NAME )`
        RegionOf,
    }
    Part(Part) {
        /// `DECL*`
        File,
        /// The last child of a declaration with an error: the tokens that were skipped, if any. The nodes before it
        /// lack all tokens from the error on, and have `Missing` for each expression, pattern and type that they need.
        Error,
        /// `Name`, and perhaps `( TYPE* )`
        Constructor,
        /// `mut? name : TYPE`
        Field,
        /// `name = EXPR`
        FieldValue,
        /// `name (= PATTERN)?`
        FieldPattern,
        /// `let mut? PATTERN = EXPR in`
        Let,
        /// `case PATTERN (if EXPR)? -> EXPR`
        Arm,
        /// `[ EXPR ]`
        Size,
        /// `/\ ∅ .?` or `/\ { NAME* } .?`
        Generics,
        /// A name as an item of a list.
        Name,
    }
}
