//! Most syntax errors are a habit from C, Rust or OCaml, and the tokens around one tell which.

use super::Parser;
use crate::syntax::lexer::TokenKind;

const FUNCTION: &str = "a function is written `fun name(a: Int, b: Int): Int = body`, and its types may be left out";
const LAMBDA: &str = "a lambda is written `\\x. body` or `\\(a, b). body`";
const MATCH: &str = "write `match value with case Some(x) -> x case None -> 0 end`";
const FOR: &str = "write `for i in 0 .. n do ... done`, which leaves out `n`";
const TYPE: &str = "a record is written `type Point = { x: Int, y: Int }`, a variant `type Shape = Dot | Line(Int)`";
pub const ELEMENT: &str = "an element of an array is written `a.[i]`";

/// For a line that starts with a keyword of another language, and goes on with a name.
fn instead_of_keyword(word: &str, is_function: bool) -> Option<&'static str> {
    Some(match word {
        "fn" | "def" | "func" | "function" | "void" => FUNCTION,
        "int" | "char" | "double" | "float" | "long" | "bool" | "unsigned" if is_function => FUNCTION,
        "int" | "char" | "double" | "float" | "long" | "bool" | "unsigned" | "var" | "val" | "auto" => {
            "a variable is written `let x = 1 in ...`, or `let mut x = 1 in ...` if it changes"
        }
        "struct" | "enum" | "class" | "typedef" | "data" => TYPE,
        "use" | "open" | "mod" | "include" => "write `import std.list`, or `import name` for the file `name.spg`",
        _ => return None,
    })
}

impl Parser<'_> {
    pub fn foreign_line(&self) -> Option<&'static str> {
        let line = self.tokens.get(self.line_start()..=self.position)?;
        let words: Vec<&str> = line.iter().map(|token| &self.text[token.span.range()]).collect();
        // These are plain names here, so they only count between two operands.
        let is_infix =
            |at: &usize| !matches!(words[at - 1], "let" | "mut" | "fun" | "(" | "," | "." | "=" | "\\" | "in" | ";");
        let infix = (1..words.len()).filter(is_infix).find_map(|at| match words[at] {
            "elif" | "elsif" | "elseif" => Some("write `else if`"),
            "and" if words.get(at + 2) == Some(&"=") => Some("each variable has a `let ... in` of its own"),
            "and" | "or" => Some("write `&&` for `and`, and `||` for `or`"),
            "when" => Some("a guard is written `case n if n > 0 -> ...`"),
            "mutable" => Some("write `mut` in place of `mutable`"),
            _ => None,
        });
        let mut declaration = self.tokens[self.declaration_start..self.position].iter();
        let has_begin = self.fixed() == "end" && declaration.any(|token| &self.text[token.span.range()] == "begin");
        if let Some(help) = infix.or(has_begin.then_some("write `(` and `)` in place of `begin` and `end`")) {
            return Some(help);
        }
        let is_name = matches!(line.get(1)?.kind, TokenKind::Lower(_) | TokenKind::Upper(_));
        instead_of_keyword(words[0], words.get(2) == Some(&"(")).filter(|_| is_name)
    }

    pub fn habit(&self, wanted: &str) -> Option<&'static str> {
        let wants_operand = wanted == "an expression";
        let follows_type = matches!(self.tokens[self.position.saturating_sub(1)].kind, TokenKind::Upper(_));
        let is_name = matches!(self.peek(), TokenKind::Lower(_));
        Some(match (self.written(-1), self.written(0), self.written(1)) {
            (_, "return", _) => "leave out `return`: a function gives the value of its last step",
            (_, "break" | "continue", _) => {
                "a loop cannot be left early: put the reason to stop in a `while` condition"
            }
            (_, "static", _) => "write `const` for a constant; other data lives in a region",
            ("(", "*", _) => "a comment is written `// ...` or `/* ... */`",
            ("for", "(", _) | ("..", "=", _) => FOR,
            _ if self.written(-2) == "for" && wanted == "in" => FOR,
            _ if wanted == ".." => "`for` counts: write `for i in 0 .. len(a) do ... a.[i] ... done`",
            ("rec", ..) => "leave out `rec`: a top-level `fun` can call itself, and so can `fix(f, \\x. ...)`",
            _ if self.written(-2) == "let" && wanted == "=" && (is_name || self.written(0) == "(") => {
                "a local function is written `let f = \\x. body in ...`, a top-level one `fun f(x) = body`"
            }
            _ if self.written(-2) == "fun" && wanted == "(" => FUNCTION,
            ("+" | "-" | "*" | "/" | "%" | "|" | "&" | "^" | "<<" | ">>", "=", _) | ("+", "+", _) => {
                "write it out, as in `x <- x + 1`"
            }
            (_, "fun" | "|" | "||", _) if wants_operand && !self.is_at_margin() => LAMBDA,
            _ if wanted == "." => LAMBDA,
            (_, "[", _) if wants_operand => "an array is written `#[1, 2] at r`, a list `Cons(1, Cons(2, Nil)) at r`",
            (_, "*", _) if wants_operand => "`!cell` reads what a `ref` holds",
            (_, "&", _) if wants_operand => "nothing is borrowed: pass the value itself, or make a cell with `ref`",
            (_, "&", _) if wanted == "a type" => "nothing is borrowed: write the type without `&`",
            (_, "[", _) if wanted == "a pattern" => "a list is taken apart with `case Nil` and `case Cons(x, rest)`",
            (_, ":", ":") | (_, ".", _) if follows_type => {
                "a constructor is written without its type in front, as in `Some(x)`"
            }
            (_, ";", _) if matches!(wanted, "}" | "]") => "write `,` between fields and between elements",
            (_, "," | "}", _) if wanted == "=" => "each field needs its value, as in `Point { x = x, y = y }`",
            ("let", "fun", _) => "a local function is written `let f = \\x. body in ...`",
            (_, "->", _) if self.previous().end == self.span().start && wanted != "." => {
                "a field is written `p.x`, also for a boxed record"
            }
            (_, "->", _) if wanted == "end" => "start this arm with `case`",
            (_, ":", ":") => "a list is built with `Cons(x, rest) at r`, and a module's names are written `list.map`",
            (".", "(", _) => ELEMENT,
            ("@", ..) => "write `at r` to put a value in a region",
            (_, "{", _) => match wanted {
                "then" => "write `if test then a else b`, with parentheses around a branch of several steps",
                "do" => "the body of a loop goes between `do` and `done`",
                "with" => MATCH,
                "=" if self.written(-1) == ")" || self.written(-2) == ":" => FUNCTION,
                "=" => TYPE,
                _ if self.written(2) == "=" => "a record starts with the name of its type, as in `Point { x = 1 }`",
                _ if self.written(2) == "," => "an array is written `#[1, 2] at r`",
                _ => "steps are grouped with `(` and `)`, and the body of a function needs neither",
            },
            (_, "of", _) => "the fields of a constructor go in parentheses, as in `Line(Int, Int)`",
            (_, "<", _) if follows_type => "a type's arguments follow it without brackets, as in `List Int`",
            (_, ":", _) if wanted == "=" => "a field gets its value with `=`, as in `Point { x = 1 }`",
            _ if wanted == "->" && is_name && follows_type => "fields go in parentheses, as in `case Some(x) -> ...`",
            _ if wanted == ")" && is_name => "a parameter's type follows its name, as in `(count: Int)`",
            (_, "|", _) => "each pattern of a `match` starts with a `case` of its own",
            _ if wanted == "case" => MATCH,
            (_, "in", _) if wanted.starts_with(';') => "this `in` has no `let`; `at r` puts a value in a region",
            (_, "let", _) if wanted == "a declaration" => {
                "at the top level, write `const NAME = 1` or `fun f(x) = ...`; the program's code goes in `fun main() = ...`"
            }
            (_, "else", _) if wanted != "then" => "`;` ends an `if`: put parentheses around a branch of several steps",
            _ => return None,
        })
    }
}
