//! From C files to an executable, a static library, an object file, or the image for a board.

use super::board::Board;
use super::stack::{self, Listing, Stack};
use super::toolchain::Toolchain;
use crate::backend::{self, Embedded};
use crate::base::HashMap;
use crate::driver::arguments::Linked;
use crate::driver::outcome::{Failure, Outcome, failure};
use object::{Object, ObjectSymbol};
use std::path::{Path, PathBuf};
use std::process::Command;

const LINKER_SCRIPT: &str = include_str!("../../../runtime-c/embedded/board.ld");

/// What an image takes of its board.
pub struct Usage {
    pub flash_bytes: u64,
    /// With the regions, if they are planned.
    pub static_bytes: u64,
    pub stack: Stack,
}

fn is_c(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "c")
}

/// So that no tool takes a name for a flag.
fn plain(path: &Path) -> PathBuf {
    if path.to_string_lossy().starts_with(['-', '@']) { Path::new(".").join(path) } else { path.to_owned() }
}

impl Linked {
    pub fn check(&self) -> Outcome<()> {
        for path in &self.files {
            if !path.extension().is_some_and(|extension| ["c", "o", "a"].iter().any(|known| extension == *known)) {
                let hint = "only `.c`, `.o` and `.a` files can follow the program, and its arguments come after `--`";
                return Err(Failure::Message(format!("cannot link `{}`: {hint}", path.display())));
            }
            std::fs::File::open(path).map_err(|error| failure(format!("cannot read `{}`", path.display()), &error))?;
        }
        Ok(())
    }

    fn add_libraries(&self, command: &mut Command) {
        for folder in &self.folders {
            command.arg("-L").arg(folder);
        }
        command.args(self.libraries.iter().map(|name| format!("-l{name}")));
    }
}

impl Toolchain {
    /// `own` are the sources that the compiler has written. The user's find its header beside those.
    fn objects(&self, own: &[PathBuf], linked: &Linked, flags: &[&str]) -> Outcome<Vec<PathBuf>> {
        let object = |(number, path): (usize, &PathBuf)| {
            if !is_c(path) {
                return Ok(plain(path));
            }
            let mut command = self.command();
            command.args(flags);
            if number >= own.len() {
                command.arg("-std=gnu11");
            }
            command.arg("-I").arg(self.path("include"));
            self.make(command.arg("-c").arg(plain(path)), &format!("spegion{number}.o"))
        };
        own.iter().chain(&linked.files).enumerate().map(object).collect()
    }

    pub fn offer_header(&self, name: &str, header: &str) -> Outcome<()> {
        std::fs::create_dir_all(self.path("include")).ok();
        self.write(&format!("include/{name}"), header).map(drop)
    }

    pub fn executable(&self, own: &[PathBuf], linked: &Linked, is_sanitized: bool) -> Outcome<PathBuf> {
        let mut command = self.command();
        command.args(own).args(self.objects(&[], linked, &[])?);
        // It then needs nothing on the machine or the emulator that it is taken to.
        if self.platform.is_emulated() && linked.libraries.is_empty() && !is_sanitized {
            command.arg("-static");
        }
        linked.add_libraries(&mut command);
        self.make(&mut command, "program")
    }

    pub fn library(&self, own: &[PathBuf], linked: &Linked) -> Outcome<PathBuf> {
        self.archive(&self.objects(own, linked, &[])?, "library.a")
    }

    /// For the user's own link.
    pub fn object_file(&self, own: &[PathBuf], linked: &Linked) -> Outcome<PathBuf> {
        let mut command = self.command();
        command.args(["-r", "-nostdlib"]).args(self.objects(own, linked, &[])?);
        linked.add_libraries(&mut command);
        self.make(&mut command, "program.o")
    }

    pub fn image(&self, board: &Board, embedded: &Embedded, linked: &Linked) -> Outcome<(PathBuf, Usage)> {
        if !self.is_gcc {
            return Err(Failure::Message(format!(
                "a board needs GCC, which tells the size of each frame; {}",
                self.platform.compiler_hint()
            )));
        }
        let recursions = embedded.recursive_functions.iter().zip(&embedded.plan.recursions);
        let depths: HashMap<&str, Option<u32>> =
            recursions.flat_map(|(names, it)| names.iter().map(|name| (name.as_str(), it.depth))).collect();
        let mut flags = vec!["-fstack-usage", "-fcallgraph-info=su", "-fno-lto", "-fno-ipa-icf"];
        if depths.values().any(Option::is_none) {
            flags.push("-DSPG_CHECKS_STACK=");
        }
        let own = [self.write("program.c", &embedded.c_source)?, self.write("board.c", &backend::board_source())?];
        let objects = self.objects(&own, linked, &flags)?;

        let listing = |(number, path): (usize, &PathBuf)| {
            let text = std::fs::read_to_string(self.path(&format!("spegion{number}.ci")));
            // Nothing is known of a file that comes prebuilt, and it may replace any hook.
            let unknown = |_| format!("edge: {{ sourcename: \"spegion_reset\" targetname: \"{}\" }}", path.display());
            Listing { text: text.unwrap_or_else(unknown), is_own: number < own.len() }
        };
        let listings: Vec<Listing> = own.iter().chain(&linked.files).enumerate().map(listing).collect();
        let stack = stack::worst_case(&listings, &depths);

        let symbols = [
            ("spg_flash_start", board.flash.start.into()),
            ("spg_ram_start", board.ram.start.into()),
            ("spg_stack_top", board.ram.end()),
            ("spg_stack_reserve", stack.reserve.min(board.ram.bytes.into())),
        ];
        let start = if board.target.starts_with("riscv") { "spegion_start" } else { "spegion_reset" };
        let script = symbols
            .iter()
            .fold(format!("ENTRY({start})\n"), |all, (name, value)| format!("{all}{name} = {value:#x};\n"));
        let mut command = self.command();
        command.args(["-nostdlib", "-Wl,--gc-sections", "-T"]).arg(self.write("board.ld", &(script + LINKER_SCRIPT))?);
        linked.add_libraries(command.args(objects));
        let image = self.make(command.arg("-lgcc"), "program")?;

        let [data_image, data_end, static_end] =
            addresses(&image, ["spg_data_image", "spg_data_end", "spg_static_end"])
                .ok_or_else(|| Failure::Message("cannot read the image that the linker made".to_owned()))?;
        let in_ram = |end: u64| end.saturating_sub(board.ram.start.into());
        let flash_bytes = data_image.saturating_sub(board.flash.start.into()) + in_ram(data_end);
        Ok((image, Usage { flash_bytes, static_bytes: in_ram(static_end), stack }))
    }
}

fn addresses<const COUNT: usize>(image: &Path, symbols: [&str; COUNT]) -> Option<[u64; COUNT]> {
    let bytes = std::fs::read(image).ok()?;
    let file = object::File::parse(&bytes[..]).ok()?;
    let found: Option<Vec<u64>> = symbols.iter().map(|name| Some(file.symbol_by_name(name)?.address())).collect();
    found?.try_into().ok()
}
