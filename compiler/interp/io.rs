//! A program's input, output and arguments.

use super::{Step, Stop, trap};
use std::io::{self, BufRead, BufReader, BufWriter, ErrorKind, Read, Write};

/// A `Float` has no more fraction digits than this that are not zero.
const EXACT_DIGITS: usize = 1100;

pub struct Console<'a> {
    input: BufReader<&'a mut dyn Read>,
    output: BufWriter<&'a mut dyn Write>,
    pub args: Vec<Vec<u8>>,
    /// Each line is shown as soon as it ends.
    is_interactive: bool,
}

fn output_failed(error: io::Error) -> Box<Stop> {
    Box::new(if error.kind() == ErrorKind::BrokenPipe { Stop::Exit(0) } else { Stop::Exhausted("output") })
}

impl<'a> Console<'a> {
    pub fn new(input: &'a mut dyn Read, output: &'a mut dyn Write, args: Vec<Vec<u8>>, is_interactive: bool) -> Self {
        Console { input: BufReader::new(input), output: BufWriter::new(output), args, is_interactive }
    }

    pub(super) fn flush(&mut self) -> Step {
        self.output.flush().map_err(output_failed)
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> Step {
        self.output.write_all(bytes).map_err(output_failed)?;
        if self.is_interactive && bytes.contains(&b'\n') { self.flush() } else { Ok(()) }
    }

    /// As C's `%.*f`, which takes a negative precision for 6.
    pub(super) fn write_fixed(&mut self, number: f64, digits: i64) -> Step {
        if !number.is_finite() {
            return self.write(number.to_string().to_lowercase().as_bytes());
        }
        let digits = usize::try_from(digits).unwrap_or(6);
        self.write(format!("{number:.*}", digits.min(EXACT_DIGITS)).as_bytes())?;
        (EXACT_DIGITS..digits).try_for_each(|_| self.write(b"0"))
    }

    /// Input that cannot be read counts as ended.
    fn peek(&mut self) -> Step<Option<u8>> {
        if self.input.buffer().is_empty() {
            // Whoever answers must first see the question.
            self.flush()?;
        }
        Ok(self.input.fill_buf().ok().and_then(|bytes| bytes.first().copied()))
    }

    pub(super) fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> Step<Option<u8>> {
        let byte = self.peek()?.filter(|&byte| wanted(byte));
        self.input.consume(usize::from(byte.is_some()));
        Ok(byte)
    }

    pub(super) fn read_int(&mut self) -> Step<i64> {
        while self.take_if(|byte| matches!(byte, b' ' | b'\t'..=b'\r'))?.is_some() {}
        let sign = if self.take_if(|byte| matches!(byte, b'+' | b'-'))? == Some(b'-') { -1 } else { 1 };
        let mut number: Option<i64> = None;
        while let Some(digit) = self.take_if(|byte| byte.is_ascii_digit())? {
            let shifted = number.unwrap_or(0).checked_mul(10);
            number = shifted.and_then(|shifted| shifted.checked_add(sign * i64::from(digit - b'0')));
            if number.is_none() {
                return trap("input: the integer does not fit an Int");
            }
        }
        number.map_or_else(|| trap("input: expected an integer"), Ok)
    }
}
