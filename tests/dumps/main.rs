//! `spegion check --dump PHASE` for each program here and each phase, against `PROGRAM/PHASE.txt`.
//! `SNAPSHOTS=overwrite cargo test --test dumps` writes them anew.

#[path = "../folder/mod.rs"]
mod folder;
mod passes;

use folder::Folder;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

fn programs() -> Vec<PathBuf> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/dumps");
    let paths = fs::read_dir(here).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "spg")).collect()
}

/// As the command lists them, so that a new phase cannot go without snapshots.
fn phases() -> BTreeSet<String> {
    let refusal = Folder::with("").spegion("check prog.spg --dump nothing").expect(2, "");
    let list = refusal.split_once("[possible values: ").unwrap().1.split_once(']').unwrap().0;
    list.split(", ").map(str::to_owned).collect()
}

#[test]
fn each_phase_prints_its_snapshot() {
    let programs = programs();
    assert!(programs.len() >= 3);
    for program in programs {
        let folder = Folder::with(&fs::read_to_string(&program).unwrap());
        let snapshots = program.with_extension("");
        fs::create_dir_all(&snapshots).unwrap();
        for phase in phases() {
            let ending = folder.spegion(&format!("check prog.spg --dump {phase}"));
            assert_eq!((ending.code, ending.stderr.as_str()), (Some(0), ""));
            assert!(!ending.stdout.is_empty(), "{phase}");
            let snapshot = snapbox::Data::read_from(&snapshots.join(format!("{phase}.txt")), None);
            snapbox::assert_data_eq!(ending.stdout, snapshot.raw());
        }
        let kept = fs::read_dir(snapshots).unwrap().map(|entry| entry.unwrap().path());
        assert_eq!(kept.map(|path| path.file_stem().unwrap().display().to_string()).collect::<BTreeSet<_>>(), phases());
    }
}

#[test]
fn a_refused_program_shows_the_phases_that_it_has_reached() {
    let folder = Folder::with("fun keep(c) = !c\nfun main() = let c = ref 1 at newrgn in freergn c; keep(c)");
    let ending = folder.spegion("check prog.spg --dump summaries");
    assert!(ending.code == Some(1) && ending.stdout.contains("keep"), "{}", ending.stdout);
    assert!(ending.stderr.contains("error[use-after-free]"));
    folder.write("prog.spg", "fun main() = (");
    assert!(folder.spegion("check prog.spg --dump summaries").expect(1, "").contains("error[syntax]"));
}
