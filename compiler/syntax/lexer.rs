//! Text to tokens, which cover all of it. The paper's symbols have the kinds of their ASCII spellings.

use super::literal::{self, Flaw};
use super::token::TokenKind;
use crate::base::{Code, Diagnostic, FileId, Span, source::SourceFile};
use unicode_ident::{is_xid_continue, is_xid_start};

/// A token before it is in a tree.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub kind: TokenKind,
    pub span: Span,
}

/// Together they cover the text.
pub struct Lexemes {
    /// Those of the grammar. The last is the end of the file, right after the one before it.
    pub tokens: Vec<Lexeme>,
    /// Blanks and comments.
    pub trivia: Vec<Lexeme>,
}

/// In bytes.
const LONGEST_PUNCTUATION: usize = 3;

const QUOTES: &str = "text goes between `\"` and `\"`, and a type variable is a plain name such as `a`";
const ESCAPES: &str = r#"the escapes are `\n \t \r \0 \\ \" \'` and `\xHH`, with exactly two digits"#;
const NUMBERS: &str = "numbers look like `42`, `0xFF`, `0b101` or `2.0e-3`";

pub fn lex(id: FileId, file: &SourceFile, diagnostics: &mut Vec<Diagnostic>) -> Lexemes {
    let mut lexer = Lexer { id, file, start: 0, offset: 0 };
    let mut tokens: Vec<Lexeme> = Vec::new();
    let mut trivia = Vec::new();
    while let Some(first) = lexer.peek() {
        lexer.start = lexer.offset;
        let kind = lexer.token(first).unwrap_or_else(|error| {
            // One report for a run of bad text is enough.
            if tokens.last().is_none_or(|last| last.kind != TokenKind::Invalid) {
                diagnostics.push(*error);
            }
            TokenKind::Invalid
        });
        let list = if kind.is_trivia() { &mut trivia } else { &mut tokens };
        list.push(Lexeme { kind, span: lexer.span(lexer.start, lexer.offset) });
    }
    let end = tokens.last().map_or(0, |last| last.span.end as usize);
    tokens.push(Lexeme { kind: TokenKind::EndOfFile, span: lexer.span(end, end) });
    Lexemes { tokens, trivia }
}

struct Lexer<'a> {
    id: FileId,
    file: &'a SourceFile,
    /// Of the current token.
    start: usize,
    offset: usize,
}

type Lexed = Result<TokenKind, Box<Diagnostic>>;

fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_lowercase() || is_xid_continue(c)
}

fn error(span: Span, message: &str, help: &str) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Code::Syntax, span, message).help(help))
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.file.text[self.offset..]
    }

    /// Nearly all text is ASCII, which needs no decoding.
    #[inline]
    fn peek(&self) -> Option<char> {
        let &byte = self.file.text.as_bytes().get(self.offset)?;
        if byte.is_ascii() { Some(char::from(byte)) } else { self.rest().chars().next() }
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.id, start: start as u32, end: end as u32 }
    }

    /// What has been read of the current token.
    fn text(&self) -> &'a str {
        &self.file.text[self.start..self.offset]
    }

    fn skip(&mut self, bytes: usize) {
        self.offset += bytes;
    }

    #[inline]
    fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        while let Some(next) = self.peek().filter(|&next| wanted(next)) {
            self.skip(next.len_utf8());
        }
    }

    fn next_char(&mut self) -> Option<char> {
        let next = self.peek()?;
        self.skip(next.len_utf8());
        Some(next)
    }

    fn error(&self, message: &str, help: &str) -> Box<Diagnostic> {
        error(self.span(self.start, self.offset), message, help)
    }

    /// An error that marks only the opening delimiter.
    fn unclosed(&self, length: usize, message: &str) -> Box<Diagnostic> {
        let span = self.span(self.start, self.start + length);
        Box::new(Diagnostic::new(Code::Syntax, span, message).here("it starts here"))
    }

    fn token(&mut self, first: char) -> Lexed {
        match first {
            _ if is_blank(first) => {
                self.skip_while(is_blank);
                Ok(TokenKind::Blank)
            }
            '/' if self.rest().starts_with("//") => Ok(self.line_comment()),
            '#' if self.start == 0 && self.rest().starts_with("#!") => Ok(self.line_comment()),
            '/' if self.rest().starts_with("/*") => self.block_comment(),
            'λ' | 'Λ' => {
                self.next_char();
                Ok(if first == 'λ' { TokenKind::Lambda } else { TokenKind::BigLambda })
            }
            '0'..='9' => self.number(),
            '"' => self.quoted(first, TokenKind::String),
            '\'' => self.quoted(first, TokenKind::Character),
            _ if first == '_' || is_xid_start(first) => Ok(self.word(first)),
            _ => self.punctuation(first),
        }
    }

    fn line_comment(&mut self) -> TokenKind {
        self.skip(self.rest().find('\n').unwrap_or(self.rest().len()));
        TokenKind::Comment
    }

    fn block_comment(&mut self) -> Lexed {
        self.skip("/*".len());
        let Some(length) = self.rest().find("*/") else {
            self.offset = self.file.text.len();
            return Err(self.unclosed("/*".len(), "this comment has no closing `*/`"));
        };
        self.skip(length + "*/".len());
        Ok(TokenKind::Comment)
    }

    fn word(&mut self, first: char) -> TokenKind {
        self.skip_while(is_in_word);
        match self.text() {
            "true" | "false" => TokenKind::Bool,
            "ω" => TokenKind::Omega,
            _ if first.is_uppercase() => TokenKind::Upper,
            word => TokenKind::keyword(word).unwrap_or(TokenKind::Lower),
        }
    }

    fn punctuation(&mut self, first: char) -> Lexed {
        let rest = self.rest();
        let marks =
            rest.bytes().take(LONGEST_PUNCTUATION).take_while(|&byte| byte != b' ' && !byte.is_ascii_alphanumeric());
        for length in (0..marks.count()).rev().map(|last| last + 1) {
            if let Some(kind) = rest.get(..length).and_then(TokenKind::punctuation) {
                self.skip(length);
                return Ok(kind);
            }
        }
        self.next_char();
        Err(self.undecodable().unwrap_or_else(|| self.stray(first)))
    }

    /// The error for the first bytes of the current token that were not Unicode.
    fn undecodable(&self) -> Option<Box<Diagnostic>> {
        let all = &self.file.undecodable;
        let &start = all.get(all.partition_point(|&at| at < self.start)).filter(|&&at| at < self.offset)?;
        let span = self.span(start, start + char::REPLACEMENT_CHARACTER.len_utf8());
        Some(error(span, "these bytes are not UTF-8", "save the file as UTF-8"))
    }

    fn stray(&self, found: char) -> Box<Diagnostic> {
        let help = match found {
            '“' | '”' | '„' => return self.error("this is a curly quote", "write a straight `\"`"),
            '‘' | '’' => return self.error("this is a curly quote", "write a straight `'`"),
            '\0' => return self.error("the file holds a zero byte", "save the file as UTF-8"),
            '#' if self.rest().starts_with("include") => "write `import name` for the file `name.spg`",
            '#' if self.rest().starts_with("define") => "a constant is written `const NAME = 1`",
            '#' => "a comment starts with `//`, and an array with `#[`",
            '?' => "write `if test then a else b`, or take an `Option` or a `Result` apart with `match`",
            _ => "it may only stand in a string or a comment",
        };
        self.error(&format!("unexpected character `{}`", found.escape_debug()), help)
    }

    /// Letters right after a number belong to it, and mostly make it invalid.
    fn number(&mut self) -> Lexed {
        if let (10, digits) = literal::radix(self.rest()) {
            self.skip(literal::decimal_length(digits));
        }
        self.skip_while(is_in_word);
        self.checked(TokenKind::Number)
    }

    /// Reads up to the closing quote even past an error, so that the rest is not taken for code.
    fn quoted(&mut self, quote: char, kind: TokenKind) -> Lexed {
        self.next_char();
        loop {
            match self.next_char().filter(|&c| c != '\n' || kind == TokenKind::String) {
                None => return Err(self.unclosed(1, &format!("this literal has no closing `{quote}`"))),
                Some(c) if c == quote => return self.undecodable().map_or_else(|| self.checked(kind), Err),
                Some('\\') => _ = self.next_char(),
                Some(_) => {}
            }
        }
    }

    /// The current token is a literal of this kind, if it has a value.
    fn checked(&self, kind: TokenKind) -> Lexed {
        match literal::value(kind, self.text()) {
            Ok(_) => Ok(kind),
            Err(Flaw::NoNumber) => Err(self.error("invalid number", NUMBERS)),
            Err(Flaw::NotOneCharacter) => Err(self.error("a character literal holds one character", QUOTES)),
            Err(Flaw::UnknownEscape(at)) => {
                Err(error(self.span(self.start + at.start, self.start + at.end), "unknown escape", ESCAPES))
            }
        }
    }
}
