//! Most syntax errors are a habit from C, Rust or OCaml, and the tokens around one tell which.

use super::{Expected, Parser};
use crate::syntax::TokenKind as T;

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
    /// For a line that has a keyword of another language.
    pub fn foreign_line(&self) -> Option<&'static str> {
        let first = self.line_start();
        if let Some(help) = (first + 1..=self.position).find_map(|at| self.foreign_infix(at)) {
            return Some(help);
        }
        if self.next == T::End && (self.declaration_start..self.position).any(|at| self.text_at(at) == "begin") {
            return Some("write `(` and `)` in place of `begin` and `end`");
        }
        if !self.kind_so_far(first + 1)?.is_name() {
            return None;
        }
        instead_of_keyword(self.text_at(first), self.kind_so_far(first + 2) == Some(T::OpenParen))
    }

    /// Only for a token that is not after the next one.
    fn kind_so_far(&self, at: usize) -> Option<T> {
        self.tokens[..=self.position].get(at).map(|token| token.kind)
    }

    /// These words are plain names here, so they only count between two operands.
    fn foreign_infix(&self, at: usize) -> Option<&'static str> {
        let leads_name =
            [T::Let, T::Mut, T::Fun, T::OpenParen, T::Comma, T::Dot, T::Equal, T::Lambda, T::In, T::Semicolon];
        if leads_name.contains(&self.tokens[at - 1].kind) {
            return None;
        }
        Some(match self.text_at(at) {
            "elif" | "elsif" | "elseif" => "write `else if`",
            "and" if self.kind_so_far(at + 2) == Some(T::Equal) => "each variable has a `let ... in` of its own",
            "and" | "or" => "write `&&` for `and`, and `||` for `or`",
            "when" => "a guard is written `case n if n > 0 -> ...`",
            "mutable" => "write `mut` in place of `mutable`",
            _ => return None,
        })
    }

    /// The first rule that fits gives the advice.
    pub fn habit(&self, wanted: Expected) -> Option<&'static str> {
        let wants_operand = wanted == Expected::Expression;
        let follows_type = self.kind(-1) == T::Upper;
        let is_name = self.next == T::Lower;
        Some(match (self.kind(-1), self.kind(0), self.kind(1)) {
            (_, T::Return, _) => "leave out `return`: a function gives the value of its last step",
            (_, T::Break | T::Continue, _) => {
                "a loop cannot be left early: put the reason to stop in a `while` condition"
            }
            (_, T::Static, _) => "write `const` for a constant; other data lives in a region",
            (T::OpenParen, T::Star, _) => "a comment is written `// ...` or `/* ... */`",
            (T::For, T::OpenParen, _) | (T::DotDot, T::Equal, _) => FOR,
            _ if self.kind(-2) == T::For && wanted.is(T::In) => FOR,
            _ if wanted.is(T::DotDot) => "`for` counts: write `for i in 0 .. len(a) do ... a.[i] ... done`",
            _ if self.written(-1) == "rec" => {
                "leave out `rec`: a top-level `fun` can call itself, and so can `fix(f, \\x. ...)`"
            }
            (_, T::Lower | T::OpenParen, _) if self.kind(-2) == T::Let && wanted.is(T::Equal) => {
                "a local function is written `let f = \\x. body in ...`, a top-level one `fun f(x) = body`"
            }
            _ if self.kind(-2) == T::Fun && wanted.is(T::OpenParen) => FUNCTION,
            (T::Plus | T::Minus | T::Star | T::Slash | T::Percent, T::Equal, _)
            | (T::Bar | T::Amp | T::Caret | T::LessLess | T::GreaterGreater, T::Equal, _)
            | (T::Plus, T::Plus, _) => "write it out, as in `x <- x + 1`",
            (_, T::Fun | T::Bar | T::BarBar, _) if wants_operand && !self.is_at_margin() => LAMBDA,
            _ if wanted.is(T::Dot) => LAMBDA,
            (_, T::OpenBracket, _) if wants_operand => {
                "an array is written `#[1, 2] at r`, a list `Cons(1, Cons(2, Nil)) at r`"
            }
            (_, T::Star, _) if wants_operand => "`!cell` reads what a `ref` holds",
            (_, T::Amp, _) if wants_operand => "nothing is borrowed: pass the value itself, or make a cell with `ref`",
            (_, T::Amp, _) if wanted == Expected::Type => "nothing is borrowed: write the type without `&`",
            (_, T::OpenBracket, _) if wanted == Expected::Pattern => {
                "a list is taken apart with `case Nil` and `case Cons(x, rest)`"
            }
            (T::Upper, T::Colon, T::Colon) | (T::Upper, T::Dot, _) => {
                "a constructor is written without its type in front, as in `Some(x)`"
            }
            (_, T::Semicolon, _) if wanted.is_any(&[T::CloseBrace, T::CloseBracket]) => {
                "write `,` between fields and between elements"
            }
            (_, T::Comma | T::CloseBrace, _) if wanted.is(T::Equal) => {
                "each field needs its value, as in `Point { x = x, y = y }`"
            }
            (T::Let, T::Fun, _) => "a local function is written `let f = \\x. body in ...`",
            (_, T::Arrow, _) if self.touches_previous() => "a field is written `p.x`, also for a boxed record",
            (_, T::Arrow, _) if wanted.is(T::End) => "start this arm with `case`",
            (_, T::Colon, T::Colon) => {
                "a list is built with `Cons(x, rest) at r`, and a module's names are written `list.map`"
            }
            (T::Dot, T::OpenParen, _) => ELEMENT,
            (T::AtSign, ..) => "write `at r` to put a value in a region",
            (_, T::OpenBrace, _) => self.instead_of_brace(wanted),
            _ if self.written(0) == "of" => "the fields of a constructor go in parentheses, as in `Line(Int, Int)`",
            (T::Upper, T::Less, _) => "a type's arguments follow it without brackets, as in `List Int`",
            (_, T::Colon, _) if wanted.is(T::Equal) => "a field gets its value with `=`, as in `Point { x = 1 }`",
            _ if wanted.is(T::Arrow) && is_name && follows_type => {
                "fields go in parentheses, as in `case Some(x) -> ...`"
            }
            _ if wanted.is(T::CloseParen) && is_name => "a parameter's type follows its name, as in `(count: Int)`",
            (_, T::Bar, _) => "each pattern of a `match` starts with a `case` of its own",
            _ if wanted.is(T::Case) => MATCH,
            (_, T::In, _) if wanted.ends_body() => "this `in` has no `let`; `at r` puts a value in a region",
            (_, T::Let, _) if wanted == Expected::Declaration => {
                "at the top level, write `const NAME = 1` or `fun f(x) = ...`; the program's code goes in `fun main() = ...`"
            }
            (_, T::Else, _) if !wanted.is(T::Then) => {
                "`;` ends an `if`: put parentheses around a branch of several steps"
            }
            _ => return None,
        })
    }

    fn instead_of_brace(&self, wanted: Expected) -> &'static str {
        let ends_signature = self.kind(-1) == T::CloseParen || self.kind(-2) == T::Colon;
        match (wanted, self.kind(2)) {
            (Expected::Token(T::Then), _) => {
                "write `if test then a else b`, with parentheses around a branch of several steps"
            }
            (Expected::Token(T::Do), _) => "the body of a loop goes between `do` and `done`",
            (Expected::Token(T::With), _) => MATCH,
            (Expected::Token(T::Equal), _) if ends_signature => FUNCTION,
            (Expected::Token(T::Equal), _) => TYPE,
            (_, T::Equal) => "a record starts with the name of its type, as in `Point { x = 1 }`",
            (_, T::Comma) => "an array is written `#[1, 2] at r`",
            _ => "steps are grouped with `(` and `)`, and the body of a function needs neither",
        }
    }
}
