//! What to write instead. Most syntax errors are a habit from C, Rust or OCaml, and the tokens around one tell which.

use super::Parser;
use crate::base::diagnostic::closest;
use crate::base::{Diagnostic, Span};
use crate::syntax::lexer::TokenKind;

const FUNCTION: &str = "a function is written `fun name(a: Int, b: Int): Int = body`, and its types may be left out";
const LAMBDA: &str = "a lambda is written `\\x. body` or `\\(a, b). body`";
const MATCH: &str = "write `match value with case Some(x) -> x case None -> 0 end`";
const FOR: &str = "write `for i in 0 .. n do ... done`, which leaves out `n`";
const TYPE: &str = "a record is written `type Point = { x: Int, y: Int }`, a variant `type Shape = Dot | Line(Int)`";
const ELEMENT: &str = "an element of an array is written `a.[i]`";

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

impl<'a> Parser<'a> {
    /// The token at a distance from the next one, as written.
    fn written(&self, distance: isize) -> &'a str {
        let token = self.position.checked_add_signed(distance).and_then(|at| self.tokens.get(at));
        token.map_or("", |token| &self.text[token.span.range()])
    }

    /// The first token of the line that has the last one read.
    fn line_start(&self) -> usize {
        let last = self.position.saturating_sub(1).max(self.declaration_start);
        (self.declaration_start..=last).rfind(|&at| self.starts_line(at)).unwrap_or(self.declaration_start)
    }

    /// `wanted` is as in the error's message.
    pub fn advise(&self, error: Diagnostic, wanted: &str) -> Diagnostic {
        let wanted = wanted.trim_matches('`');
        if let Some(help) = self.foreign_line() {
            return error.help(help);
        }
        if let Some((span, keyword)) = self.misspelled_keyword(wanted) {
            return error.label(span, "this is no keyword").instead(span, keyword);
        }
        if let Some((span, text, help)) = self.replacement(wanted) {
            return error.help(help).replace(span, text);
        }
        match self.habit(wanted) {
            Some(help) => error.help(help),
            None => self.missing_token(error, wanted),
        }
    }

    fn foreign_line(&self) -> Option<&'static str> {
        let line = self.tokens.get(self.line_start()..=self.position)?;
        let words: Vec<&str> = line.iter().map(|token| &self.text[token.span.range()]).collect();
        if words.iter().any(|word| matches!(*word, "elif" | "elsif" | "elseif")) {
            return Some("write `else if`");
        }
        let is_name = matches!(line.get(1)?.kind, TokenKind::Lower(_) | TokenKind::Upper(_));
        instead_of_keyword(words[0], words.get(2) == Some(&"(")).filter(|_| is_name)
    }

    fn misspelled_keyword(&self, wanted: &str) -> Option<(Span, &'static str)> {
        let near = |at: usize, keywords: &[&'static str]| {
            let TokenKind::Lower(name) = self.tokens[at].kind else { return None };
            Some((self.tokens[at].span, closest(name.as_str(), keywords.iter().copied())?))
        };
        let (first, long) = (self.line_start(), ["then", "with", "done", "into", "case"]);
        let closing: Vec<&str> = long.into_iter().filter(|keyword| *keyword == wanted).collect();
        let leads_name = matches!(self.ahead_of(first).kind, TokenKind::Lower(_) | TokenKind::Upper(_));
        let leading = ["fun", "let", "type", "const", "import", "match", "while", "for", "case", "export", "extern"];
        // Of two names in a row, one is likely to be meant as a keyword.
        let is_juxtaposed = |at: &usize| !matches!(self.tokens[at.saturating_sub(1)].kind, TokenKind::Fixed(_));
        let in_line = (first..=self.position).filter(is_juxtaposed).find_map(|at| near(at, &closing));
        in_line.or_else(|| near(first, &leading).filter(|_| leads_name))
    }

    /// Mistakes that one edit mends.
    fn replacement(&self, wanted: &str) -> Option<(Span, &'static str, &'static str)> {
        let (here, with_next) = (self.span(), self.span().to(self.ahead(1).span));
        let with_previous = self.previous().to(here);
        let is_test = matches!(wanted, "then" | "do");
        Some(match (self.written(-1), self.written(0), self.written(1)) {
            (_, "=", ">") => (with_next, "->", "write `->` in place of `=>`"),
            ("<", ">", _) | ("!=", "=", _) => (with_previous, "!=", "\"not equal\" is written `!=`"),
            ("==", "=", _) => (with_previous, "==", "write `==`"),
            (_, "=", _) if is_test => (here, "==", "write `==` to compare"),
            (_, "|", _) if wanted == "case" => (here, "case", "write `case` in place of `|`"),
            ("|", "_", _) => (self.previous(), "case", "write `case` in place of `|`"),
            (_, "->", _) if wanted == "end" => (self.last_bar()?, "case", "write `case` in place of `|`"),
            (")", "->", _) if wanted == "=" => (here, ":", "write `:` before the type of the result"),
            (_, "end", _) if wanted == "done" => (here, "done", "a loop ends with `done`"),
            (_, "done", _) if wanted == "end" => (here, "end", "write `end` to close the `match`"),
            ("+" | "-" | "*" | "/", ".", _) => {
                (here, "", "`+`, `-`, `*` and `/` work on `Float` too: leave out the `.`")
            }
            (";", ";", _) => (here, "", "one `;` is enough, and the last step needs none"),
            (";", "else", _) => {
                (self.previous(), "", "leave out this `;`, and put parentheses around a branch of several steps")
            }
            (_, ";", _) if wanted == "a declaration" => (here, "", "a declaration has no `;` at its end"),
            _ => return None,
        })
    }

    /// In a `match`, an arm's `|` is read as an operator of the arm before.
    fn last_bar(&self) -> Option<Span> {
        let since_arrow = self.tokens[..self.position].iter().rev();
        let mut since_arrow = since_arrow.take_while(|token| token.kind != TokenKind::Fixed("->"));
        since_arrow.find(|token| token.kind == TokenKind::Fixed("|")).map(|token| token.span)
    }

    fn habit(&self, wanted: &str) -> Option<&'static str> {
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
                _ => "steps are grouped with `(` and `)`, and the body of a function needs neither",
            },
            (_, "of", _) => "the fields of a constructor go in parentheses, as in `Line(Int, Int)`",
            (_, "<", _) if follows_type => "a type's arguments follow it without brackets, as in `List Int`",
            (_, ":", _) if wanted == "=" => "a field gets its value with `=`, as in `Point { x = 1 }`",
            _ if wanted == "->" && is_name && follows_type => "fields go in parentheses, as in `case Some(x) -> ...`",
            _ if wanted == ")" && is_name => "a parameter's type follows its name, as in `(count: Int)`",
            (_, "|", _) => "each pattern of a `match` starts with a `case` of its own",
            _ if wanted == "case" => MATCH,
            (_, "in", _) if wanted != "=" && !wants_operand => {
                "this `in` has no `let`; `at r` puts a value in a region"
            }
            (_, "else", _) if wanted != "then" => "`;` ends an `if`: put parentheses around a branch of several steps",
            _ => return None,
        })
    }

    /// For a `[..]` that is no size. `opening` is the number of its first token.
    pub fn advise_on_brackets(&self, error: Diagnostic, opening: usize) -> Diagnostic {
        let before = &self.tokens[opening - 1];
        match closest(&self.text[before.span.range()], ["newrgn"]) {
            Some(keyword) => error.instead(before.span, keyword),
            None => error
                .help(format!("{ELEMENT}; `[..]` alone is the size in `v [size] at region`"))
                .replace(Span { start: before.span.end, ..self.tokens[opening].span }, ".["),
        }
    }
}
