//! Records the host triple for the `cc` crate, and lists the standard library for embedding.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo:rustc-env=SPEGION_HOST={}", env::var("TARGET")?);
    println!("cargo:rerun-if-changed=stdlib");

    let folder = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("stdlib");
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "spg"));
    paths.sort();

    let mut table = String::from("&[\n");
    for path in &paths {
        writeln!(table, "({:?}, include_str!({path:?})),", path.file_stem().unwrap_or_default())?;
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("stdlib.rs"), table + "]")?;
    Ok(())
}
