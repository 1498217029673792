//! Text to tokens. The paper's symbols become the tokens of their ASCII spellings.

use crate::base::operator::Literal;
use crate::base::{Code, Diagnostic, FileId, Span, Symbol, source::SourceFile};
use unicode_ident::{is_xid_continue, is_xid_start};

#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind {
    /// A keyword or punctuation.
    Fixed(&'static str),
    Lower(Symbol),
    Upper(Symbol),
    Literal(Literal),
    /// Text that is no token, and has been reported.
    Invalid,
    End,
}

#[derive(Clone)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[rustfmt::skip]
pub const KEYWORDS: &[&str] = &[
    "_", "at", "break", "case", "const", "continue", "copy", "do", "done", "else", "end", "ensures", "export", "extern",
    "fits", "fix", "for", "freergn", "fun", "glob", "if", "import", "in", "into", "let", "match", "mut", "newrgn",
    "not", "omega", "pub", "ref", "regionOf", "return", "spends", "split", "static", "then", "type", "where", "while",
    "with",
];

/// Longer spellings come before their prefixes.
#[rustfmt::skip]
const PUNCTUATION: &[&str] = &[
    "/\\", "#[", "->", "<-", ":=", "==", "!=", "<=", ">=", "<<", ">>", "&&", "||", "+%", "-%", "*%", "..", "(", ")",
    "[", "]", "{", "}", ",", ";", ":", ".", "=", "<", ">", "+", "-", "*", "/", "%", "&", "|", "^", "~", "!", "@", "\\",
    "∅",
];

const QUOTES: &str = "text goes between `\"` and `\"`, and a type variable is a plain name such as `a`";

pub fn is_keyword(text: &str) -> bool {
    KEYWORDS.contains(&text)
}

pub fn tokenize(id: FileId, file: &SourceFile, diagnostics: &mut Vec<Diagnostic>) -> Vec<Token> {
    let mut lexer = Lexer { id, file, offset: 0 };
    let mut tokens: Vec<Token> = Vec::new();
    if file.text.starts_with("#!") {
        lexer.take_while(|c| c != '\n');
    }
    loop {
        let skipped = lexer.skip_blanks();
        let start = lexer.offset;
        let kind = skipped.and_then(|()| lexer.token()).unwrap_or_else(|error| {
            // One report for a run of bad text is enough.
            if tokens.last().is_none_or(|last| last.kind != TokenKind::Invalid) {
                diagnostics.push(*error);
            }
            TokenKind::Invalid
        });
        if kind == TokenKind::End {
            let end = tokens.last().map_or(0, |last| last.span.end);
            tokens.push(Token { kind, span: Span { file: id, start: end, end } });
            return tokens;
        }
        tokens.push(Token { kind, span: lexer.since(start) });
    }
}

struct Lexer<'a> {
    id: FileId,
    file: &'a SourceFile,
    offset: usize,
}

type Lexed<T> = Result<T, Box<Diagnostic>>;

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.file.text[self.offset..]
    }

    fn since(&self, start: usize) -> Span {
        Span { file: self.id, start: start as u32, end: self.offset as u32 }
    }

    fn error(&self, start: usize, message: &str, help: &str) -> Box<Diagnostic> {
        Box::new(Diagnostic::new(Code::Syntax, self.since(start), message).help(help))
    }

    /// An error that marks only the opening delimiter.
    fn unclosed(&self, start: usize, length: usize, message: &str) -> Box<Diagnostic> {
        let span = Span { file: self.id, start: start as u32, end: (start + length) as u32 };
        Box::new(Diagnostic::new(Code::Syntax, span, message).here("it starts here"))
    }

    fn next_char(&mut self) -> Option<char> {
        let next = self.rest().chars().next()?;
        self.offset += next.len_utf8();
        Some(next)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.offset += if found { text.len() } else { 0 };
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn skip_blanks(&mut self) -> Lexed<()> {
        loop {
            self.take_while(|c| c.is_whitespace() || c == '\u{feff}');
            let start = self.offset;
            if self.eat("//") {
                self.take_while(|c| c != '\n');
            } else if self.eat("/*") {
                while !self.eat("*/") {
                    self.next_char().ok_or_else(|| self.unclosed(start, 2, "this comment has no closing `*/`"))?;
                }
            } else {
                return Ok(());
            }
        }
    }

    fn token(&mut self) -> Lexed<TokenKind> {
        let start = self.offset;
        let Some(first) = self.rest().chars().next() else { return Ok(TokenKind::End) };
        match first {
            'λ' | 'Λ' => {
                self.next_char();
                Ok(TokenKind::Fixed(if first == 'λ' { "\\" } else { "/\\" }))
            }
            '0'..='9' => self.number().map(TokenKind::Literal),
            '"' => Ok(TokenKind::Literal(Literal::String(self.quoted('"')?.into()))),
            '\'' => self.character().map(TokenKind::Literal),
            _ if first == '_' || is_xid_start(first) => Ok(self.word(first)),
            _ => match PUNCTUATION.iter().find(|text| text.starts_with(first) && self.eat(text)) {
                Some(text) => Ok(TokenKind::Fixed(text)),
                None => {
                    self.next_char();
                    Err(self.stray(start, first))
                }
            },
        }
    }

    fn word(&mut self, first: char) -> TokenKind {
        match self.take_while(is_xid_continue) {
            "true" => TokenKind::Literal(Literal::Bool(true)),
            "false" => TokenKind::Literal(Literal::Bool(false)),
            "ω" => TokenKind::Fixed("omega"),
            word if first.is_uppercase() => TokenKind::Upper(Symbol::new(word)),
            word => match KEYWORDS.binary_search(&word) {
                Ok(found) => TokenKind::Fixed(KEYWORDS[found]),
                Err(_) => TokenKind::Lower(Symbol::new(word)),
            },
        }
    }

    fn check_encoding(&self, start: usize) -> Lexed<()> {
        match self.file.undecodable.binary_search(&start) {
            Ok(_) => Err(self.error(start, "these bytes are not UTF-8", "save the file as UTF-8")),
            Err(_) => Ok(()),
        }
    }

    fn stray(&self, start: usize, found: char) -> Box<Diagnostic> {
        match (self.check_encoding(start), found) {
            (Err(error), _) => error,
            (_, '“' | '”' | '„') => self.error(start, "this is a curly quote", "write a straight `\"`"),
            (_, '‘' | '’') => self.error(start, "this is a curly quote", "write a straight `'`"),
            (_, '\0') => self.error(start, "the file holds a zero byte", "save the file as UTF-8"),
            _ => {
                let help = match found {
                    '#' if self.rest().starts_with("include") => "write `import name` for the file `name.spg`",
                    '#' if self.rest().starts_with("define") => "a constant is written `const NAME = 1`",
                    '#' => "a comment starts with `//`, and an array with `#[`",
                    '?' => "write `if test then a else b`, or take an `Option` or a `Result` apart with `match`",
                    _ => "it may only stand in a string or a comment",
                };
                self.error(start, &format!("unexpected character `{}`", found.escape_debug()), help)
            }
        }
    }

    fn number(&mut self) -> Lexed<Literal> {
        let start = self.offset;
        let radix = [("0x", 16), ("0b", 2)].into_iter().find(|(prefix, _)| self.eat(prefix)).map_or(10, |(_, r)| r);
        let digits_start = self.offset;
        let mut is_float = false;
        if radix == 10 {
            self.take_while(|c| c.is_ascii_digit() || c == '_');
            for marks in [&["."][..], &["e", "E", "e-", "E-", "e+", "E+"]] {
                let digit_follows = |rest: &str| rest.starts_with(|c: char| c.is_ascii_digit());
                if let Some(mark) = marks.iter().find(|mark| self.rest().strip_prefix(*mark).is_some_and(digit_follows))
                {
                    is_float = self.eat(mark);
                    self.take_while(|c| c.is_ascii_digit() || c == '_');
                }
            }
        }
        self.take_while(is_xid_continue);
        let digits = self.file.text[digits_start..self.offset].replace('_', "");
        let literal = match is_float {
            true => digits.parse().ok().filter(|value: &f64| value.is_finite()).map(Literal::Float),
            // A literal past `i128` fits no type either, and the type checker says so.
            false => (!digits.is_empty() && digits.chars().all(|c| c.is_digit(radix)))
                .then(|| Literal::Int(i128::from_str_radix(&digits, radix).unwrap_or(i128::MAX))),
        };
        literal
            .ok_or_else(|| self.error(start, "invalid number", "numbers look like `42`, `0xFF`, `0b101` or `2.0e-3`"))
    }

    fn character(&mut self) -> Lexed<Literal> {
        let start = self.offset;
        let bytes = self.quoted('\'')?;
        let characters: Vec<char> = std::str::from_utf8(&bytes).unwrap_or_default().chars().collect();
        match (&bytes[..], &characters[..]) {
            (&[byte], _) => Ok(Literal::Int(byte.into())),
            (_, &[character]) => Ok(Literal::Int(u32::from(character).into())),
            _ => Err(self.error(start, "a character literal holds one character", QUOTES)),
        }
    }

    /// Reads up to the closing quote even past an error, so that the rest is not taken for code.
    fn quoted(&mut self, quote: char) -> Lexed<Vec<u8>> {
        let start = self.offset;
        self.next_char();
        let (mut bytes, mut outcome) = (Vec::new(), Ok(()));
        loop {
            let here = self.offset;
            match self.next_char().filter(|&c| c != '\n' || quote == '"') {
                None => return Err(self.unclosed(start, 1, &format!("this literal has no closing `{quote}`"))),
                Some(c) if c == quote => return outcome.map(|()| bytes),
                Some('\\') => outcome = outcome.and(self.escape(here).map(|byte| bytes.push(byte))),
                Some(c) => {
                    outcome = outcome.and(self.check_encoding(here));
                    bytes.extend(c.encode_utf8(&mut [0; 4]).bytes());
                }
            }
        }
    }

    fn escape(&mut self, start: usize) -> Lexed<u8> {
        let byte = match self.next_char() {
            Some('n') => Some(b'\n'),
            Some('t') => Some(b'\t'),
            Some('r') => Some(b'\r'),
            Some('0') => Some(0),
            Some(c @ ('\\' | '"' | '\'')) => Some(c as u8),
            Some('x') => {
                let digits = self.rest().get(..2).filter(|digits| digits.chars().all(|c| c.is_ascii_hexdigit()));
                digits.filter(|digits| self.eat(digits)).and_then(|digits| u8::from_str_radix(digits, 16).ok())
            }
            _ => None,
        };
        let help = r#"the escapes are `\n \t \r \0 \\ \" \'` and `\xHH`, with exactly two digits"#;
        byte.ok_or_else(|| self.error(start, "unknown escape", help))
    }
}
