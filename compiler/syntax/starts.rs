//! Which keywords and punctuation a construct can start with. The parser and the formatter must agree on it.

pub fn operand(fixed: &str) -> bool {
    matches!(fixed, "(" | "#[" | "!" | "glob" | "newrgn" | "regionOf" | "fix" | "match" | "while" | "for")
}

pub fn prefix(fixed: &str) -> bool {
    matches!(fixed, "-" | "~" | "not" | "ref" | "freergn" | "split" | "fits")
}

/// An expression that is no operand.
pub fn compound(fixed: &str) -> bool {
    prefix(fixed) || matches!(fixed, "let" | "\\" | "/\\" | "if" | "copy")
}

pub fn declaration(fixed: &str) -> bool {
    matches!(fixed, "import" | "pub" | "type" | "const" | "fun" | "export" | "extern")
}
