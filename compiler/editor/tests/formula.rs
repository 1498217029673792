//! The value of a hint's text, read as a user reads a size: `-` stops at 0, and `/` rounds down.

/// `variable` gives the value of each name, such as `n`, `p.x` or `len(a)`. Panics on a text that is no formula.
pub fn evaluate(text: &str, variable: &mut dyn FnMut(&str) -> i128) -> i128 {
    let mut reader = Reader { rest: text, variable };
    let value = reader.sum();
    assert_eq!(reader.rest, "", "in `{text}`");
    value
}

struct Reader<'a> {
    rest: &'a str,
    variable: &'a mut dyn FnMut(&str) -> i128,
}

impl Reader<'_> {
    fn eat(&mut self, text: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(text) else { return false };
        self.rest = rest;
        true
    }

    fn sum_before(&mut self, end: &str) -> i128 {
        let value = self.sum();
        assert!(self.eat(end), "expected `{end}` at `{}`", self.rest);
        value
    }

    fn sum(&mut self) -> i128 {
        let mut value = if self.rest.starts_with('-') { 0 } else { self.product() };
        loop {
            if self.eat(" + ") {
                value += self.product();
            } else if self.eat(" - ") || self.eat("-") {
                value = (value - self.product()).max(0);
            } else {
                return value;
            }
        }
    }

    fn product(&mut self) -> i128 {
        let mut value = self.factor();
        loop {
            if self.eat(" * ") {
                value = value.saturating_mul(self.factor());
            } else if self.eat(" / ") {
                value /= self.factor();
            } else {
                return value;
            }
        }
    }

    fn factor(&mut self) -> i128 {
        if self.eat("(") {
            return self.sum_before(")");
        }
        if self.eat("max(") {
            return self.sum_before(", ").max(self.sum_before(")"));
        }
        if self.eat("min(") {
            return self.sum_before(", ").min(self.sum_before(")"));
        }
        let length = match self.rest.starts_with("len(") {
            true => self.rest.find(')').map(|at| at + 1),
            false => self.rest.find([' ', ',', ')']),
        };
        let (word, rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        self.rest = rest;
        word.parse().unwrap_or_else(|_| (self.variable)(word))
    }
}

#[test]
fn a_formula_is_read_as_a_size() {
    let value = |text| evaluate(text, &mut |name| if name == "len(a)" { 7 } else { 3 });
    assert_eq!(value("2 * n + 1"), 7);
    assert_eq!(value("(n - 5) + len(a) / 2"), 3);
    assert_eq!(value("max(n, 2 * (p.x + 1)) - min(1, n)"), 7);
}
