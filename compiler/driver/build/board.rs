//! Boards: their processor, their memory, and how to emulate them.

use crate::driver::outcome::{Failure, Outcome, failure};
use serde::Deserialize;
use std::path::Path;

macro_rules! boards {
    ($($name:literal),+) => {
        [$(($name, include_str!(concat!("../../../runtime-c/embedded/boards/", $name, ".toml")))),+]
    };
}

pub const BUILT_IN: [(&str, &str); 3] = boards!("microbit", "mps2-an385", "riscv32-virt");

#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Memory {
    pub start: u32,
    pub bytes: u32,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Board {
    #[serde(skip)]
    pub name: String,
    pub target: String,
    pub flash: Memory,
    pub ram: Memory,
    /// For the C compiler.
    #[serde(default)]
    pub flags: Vec<String>,
    /// A QEMU command, without the flags for semihosting.
    #[serde(default)]
    pub emulator: Vec<String>,
}

impl Memory {
    pub fn end(self) -> u64 {
        u64::from(self.start) + u64::from(self.bytes)
    }
}

impl Board {
    /// By its name, or the name of its file.
    pub fn find(name: &Path) -> Outcome<Board> {
        let shown = name.display();
        let text = match BUILT_IN.iter().find(|(known, _)| name == Path::new(known)) {
            Some((_, text)) => (*text).to_owned(),
            None if !name.exists() && name.extension().is_none() => {
                let known = BUILT_IN.map(|(known, _)| known).join(", ");
                return Err(Failure::Message(format!(
                    "there is no board `{shown}`; choose from {known}, or name a `.toml` file"
                )));
            }
            None => std::fs::read_to_string(name).map_err(|error| failure(format!("cannot read `{shown}`"), &error))?,
        };
        let wrong = |offset: usize, message: &str| {
            let before = text.get(..offset).unwrap_or_default();
            let line = before.matches('\n').count() + 1;
            let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
            Failure::Message(format!("{shown}:{line}:{column}: {}", message.trim_end()))
        };
        let board: Board =
            toml::from_str(&text).map_err(|error| wrong(error.span().map_or(0, |span| span.start), error.message()))?;
        match board.objection() {
            Some((key, message)) => Err(wrong(text.find(&format!("\n{key}")).map_or(0, |at| at + 1), message)),
            None => Ok(Board { name: shown.to_string(), ..board }),
        }
    }

    /// The key that is wrong, and why.
    fn objection(&self) -> Option<(&'static str, &'static str)> {
        let is_supported =
            ["thumbv", "riscv32"].iter().any(|family| self.target.starts_with(family)) && self.target.contains("-none");
        let mut memories = [("flash", self.flash), ("ram", self.ram)].into_iter();
        let odd =
            memories.find(|(_, it)| it.start % 16 != 0 || it.bytes % 16 != 0 || it.bytes == 0 || it.end() >= 1 << 32);
        match odd {
            _ if !is_supported => Some((
                "target",
                "a board's target is a bare-metal Cortex-M or 32-bit RISC-V, such as `thumbv7m-none-eabi`",
            )),
            Some((key, _)) => {
                Some((key, "`start` and `bytes` must be multiples of 16, with `bytes` above 0 and the end below 4 GiB"))
            }
            None => (u64::from(self.flash.start.max(self.ram.start)) < self.flash.end().min(self.ram.end()))
                .then_some(("ram", "flash and RAM overlap")),
        }
    }
}
