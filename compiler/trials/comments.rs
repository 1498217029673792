//! The comments in which a program says what it must do. `docs/testing.md` lists them. The test suites
//! include this file, so that they and `spegion diff` read a program alike.

/// Those of a program's text, each a line `// KEY: VALUE`.
#[derive(Clone, Copy)]
pub struct Comments<'t>(pub &'t str);

impl<'t> Comments<'t> {
    fn values(self, key: &str) -> impl Iterator<Item = &'t str> {
        let values =
            self.0.lines().filter_map(move |line| line.strip_prefix("// ")?.strip_prefix(key)?.strip_prefix(':'));
        values.map(|value| value.strip_prefix(' ').unwrap_or(value))
    }

    /// The last one counts.
    pub fn value(self, key: &str) -> Option<&'t str> {
        self.values(key).last()
    }

    /// Each value is a line, as for `stdin` and `stdout`.
    pub fn lines(self, key: &str) -> String {
        self.values(key).map(|line| format!("{line}\n")).collect()
    }

    pub fn args(self) -> Vec<&'t str> {
        self.value("args").unwrap_or_default().split_whitespace().collect()
    }
}
