//! The algorithm of main.spg.

use bumpalo::Bump;
use peers::{List, cons, items, next_random, read_ints};

type Member<'a> = (&'a [u8], Json<'a>);

enum Json<'a> {
    Null,
    Boolean(bool),
    Number(i64),
    Text(&'a [u8]),
    Sequence(List<'a, Json<'a>>),
    Object(List<'a, Member<'a>>),
}

fn generate(records: i64) -> String {
    let mut text = String::from("[");
    let mut seed = 1;
    for id in 0..records {
        seed = next_random(seed);
        let samples: Vec<String> = (0..seed % 8).map(|i| ((seed >> i) % 2000 - 1000).to_string()).collect();
        text += if id == 0 { "\n" } else { ",\n" };
        text += &format!(r#"{{"id": {id}, "name": "sensor \"{seed}\"\n", "active": {}"#, seed % 2 == 0);
        text += r#", "place": {"room": "north hall", "shelf": null}"#;
        text += &format!(r#", "samples": [{}]}}"#, samples.join(", "));
    }
    text + "\n]"
}

struct Parser<'a> {
    text: &'a [u8],
    position: usize,
    arena: &'a Bump,
}

impl<'a> Parser<'a> {
    #[cold]
    fn reject(&self) -> ! {
        println!("bad JSON at byte {}", self.position);
        std::process::exit(1)
    }

    fn peek(&self) -> u8 {
        self.text.get(self.position).copied().unwrap_or(0)
    }

    fn accept(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        if found {
            self.position += 1;
        }
        found
    }

    fn expect(&mut self, byte: u8) {
        if !self.accept(byte) {
            self.reject();
        }
    }

    fn parse_word(&mut self, word: &[u8], value: Json<'a>) -> Json<'a> {
        word.iter().for_each(|&byte| self.expect(byte));
        value
    }

    fn skip_space(&mut self) {
        while matches!(self.peek(), b' ' | b'\n' | b'\r' | b'\t') {
            self.position += 1;
        }
    }

    fn parse_number(&mut self) -> i64 {
        let negative = self.accept(b'-');
        if !self.peek().is_ascii_digit() {
            self.reject();
        }
        let mut number = 0;
        while let digit @ b'0'..=b'9' = self.peek() {
            number = 10 * number + i64::from(digit - b'0');
            self.position += 1;
        }
        if negative { -number } else { number }
    }

    fn unescape(&self, byte: u8) -> u8 {
        match byte {
            b'b' => 0x08,
            b'f' => 0x0C,
            b'n' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            b'"' | b'\\' | b'/' => byte,
            _ => self.reject(),
        }
    }

    fn parse_string(&mut self) -> &'a [u8] {
        self.expect(b'"');
        let (text, mut from) = (self.text, self.position);
        let mut length = 0;
        while !self.accept(b'"') {
            match self.peek() {
                ..b' ' => self.reject(),
                b'\\' => self.position += 2,
                _ => self.position += 1,
            }
            length += 1;
        }
        self.arena.alloc_slice_fill_with(length, |_| {
            let (byte, width) = if text[from] == b'\\' { (self.unescape(text[from + 1]), 2) } else { (text[from], 1) };
            from += width;
            byte
        })
    }

    fn opens_empty(&mut self, close: u8) -> bool {
        self.position += 1;
        self.skip_space();
        self.accept(close)
    }

    fn has_more(&mut self, close: u8) -> bool {
        self.skip_space();
        let more = self.accept(b',');
        if !more {
            self.expect(close);
        }
        more
    }

    fn parse_items(&mut self) -> List<'a, Json<'a>> {
        let item = self.parse_value();
        cons(item, if self.has_more(b']') { self.parse_items() } else { None }, self.arena)
    }

    fn parse_members(&mut self) -> List<'a, Member<'a>> {
        self.skip_space();
        let name = self.parse_string();
        self.skip_space();
        self.expect(b':');
        let value = self.parse_value();
        cons((name, value), if self.has_more(b'}') { self.parse_members() } else { None }, self.arena)
    }

    fn parse_value(&mut self) -> Json<'a> {
        self.skip_space();
        match self.peek() {
            b'[' => Json::Sequence(if self.opens_empty(b']') { None } else { self.parse_items() }),
            b'{' => Json::Object(if self.opens_empty(b'}') { None } else { self.parse_members() }),
            b'"' => Json::Text(self.parse_string()),
            b't' => self.parse_word(b"true", Json::Boolean(true)),
            b'f' => self.parse_word(b"false", Json::Boolean(false)),
            b'n' => self.parse_word(b"null", Json::Null),
            _ => Json::Number(self.parse_number()),
        }
    }
}

fn sum_bytes(text: &[u8]) -> i64 {
    text.iter().copied().map(i64::from).sum()
}

fn checksum(value: &Json) -> i64 {
    match *value {
        Json::Null => 1,
        Json::Boolean(true) => 2,
        Json::Boolean(false) => 3,
        Json::Number(number) => number,
        Json::Text(text) => sum_bytes(text),
        Json::Sequence(values) => 4 + items(values).map(checksum).sum::<i64>(),
        Json::Object(members) => 5 + items(members).map(|(name, item)| sum_bytes(name) + checksum(item)).sum::<i64>(),
    }
}

fn main() {
    let [records, rounds] = read_ints();
    let text = generate(records);
    let mut arena = Bump::new();
    let mut total = 0;
    for _ in 0..rounds {
        total += checksum(&Parser { text: text.as_bytes(), position: 0, arena: &arena }.parse_value());
        arena.reset();
    }
    println!("bytes: {}, checksum: {total}", text.len());
}
