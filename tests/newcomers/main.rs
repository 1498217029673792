//! The mistakes that come of knowing C, Rust or OCaml. `programs.txt` has them, with a blank line between two.

#[path = "../folder/mod.rs"]
mod folder;

use folder::Folder;
use std::path::Path;

#[test]
fn each_error_says_what_to_write_instead() {
    let error = |program: &str| {
        let said = Folder::with(&format!("{}\n", program.trim_end())).spegion("check prog.spg").expect(1, "");
        let first = said.split("\n\n").next().unwrap().to_owned();
        assert!(first.contains("= help: "), "{first}");
        first + "\n\n"
    };
    let errors: String = include_str!("programs.txt").split("\n\n").map(error).collect();
    snapbox::Assert::new()
        .action_env("SNAPSHOTS")
        .eq(errors, snapbox::Data::read_from(Path::new("tests/newcomers/errors.txt"), None).raw());
}
