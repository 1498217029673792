//! What happens to the user's files.

use crate::folder::Folder;
use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

const UNTIDY: &str = "fun main()=println( 1 )";
const TIDY: &str = "fun main() = println(1)\n";
const BROKEN: &str = "fun main()=println( 1";

#[test]
fn a_file_is_replaced_whole_and_keeps_its_permissions() {
    let folder = Folder::with(UNTIDY);
    fs::set_permissions(folder.path("prog.spg"), Permissions::from_mode(0o762)).unwrap();
    let reader = File::open(folder.path("prog.spg")).unwrap();
    assert_eq!(folder.spegion("fmt prog.spg").expect(0, ""), "");
    assert_eq!(folder.read("prog.spg"), TIDY);
    assert_eq!(std::io::read_to_string(reader).unwrap(), UNTIDY);
    assert_eq!(folder.path("prog.spg").metadata().unwrap().mode() & 0o777, 0o762);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_write_that_fails_leaves_the_old_file() {
    let text = "print( 1 );".repeat(1000);
    let folder = Folder::with(&text);
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" fmt prog.spg";
    let ending = folder.run(std::process::Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_spegion")]));
    assert_eq!(ending.expect(1, ""), "error: cannot write `prog.spg`: file too large\n");
    assert_eq!(folder.read("prog.spg"), text);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_link_is_followed() {
    let folder = Folder::with(UNTIDY);
    symlink("prog.spg", folder.path("link.spg")).unwrap();
    folder.spegion("fmt link.spg").expect(0, "");
    assert!(folder.path("link.spg").is_symlink());
    assert_eq!(folder.read("prog.spg"), TIDY);
}

#[test]
fn a_formatted_file_is_not_written() {
    let folder = Folder::with(TIDY);
    fs::set_permissions(folder.path("prog.spg"), Permissions::from_mode(0o444)).unwrap();
    let stamp = || folder.path("prog.spg").metadata().map(|it| (it.ino(), it.modified().unwrap())).unwrap();
    let before = stamp();
    folder.spegion("fmt prog.spg").expect(0, "");
    assert_eq!(stamp(), before);
}

#[test]
fn a_file_that_fails_is_left_alone_and_does_not_stop_the_others() {
    for (name, error) in [
        ("broken.spg", "error[syntax]: "),
        ("missing.spg", "error: cannot read `missing.spg`: no such file or directory\n"),
        ("locked.spg", "error: cannot write `locked.spg`: it is read-only\n"),
        ("/dev/null", "error: `/dev/null` is not a regular file"),
    ] {
        let folder = Folder::with(UNTIDY);
        folder.write("broken.spg", BROKEN);
        folder.write("locked.spg", UNTIDY);
        fs::set_permissions(folder.path("locked.spg"), Permissions::from_mode(0o444)).unwrap();
        let errors = folder.spegion(&format!("fmt {name} prog.spg")).expect(1, "");
        assert!(errors.starts_with(error), "{errors}");
        assert_eq!(["broken.spg", "locked.spg", "prog.spg"].map(|name| folder.read(name)), [BROKEN, UNTIDY, TIDY]);
    }
}

#[test]
fn a_syntax_error_is_shown_as_check_shows_it() {
    let folder = Folder::with(BROKEN);
    for flags in ["", "--error-format json"] {
        let [by_fmt, by_check] =
            ["fmt", "check"].map(|it| folder.spegion(&format!("{it} prog.spg {flags}")).expect(1, ""));
        assert_eq!(by_fmt, by_check);
    }
}

#[test]
fn imports_and_types_do_not_matter() {
    assert_eq!(crate::formatted("import nowhere fun f()=1+true"), "import nowhere\nfun f() = 1 + true\n");
}

#[test]
fn check_names_the_files_that_would_change_and_writes_nothing() {
    let folder = Folder::with(UNTIDY);
    folder.write("tidy.spg", TIDY);
    folder.write("other.spg", UNTIDY);
    assert_eq!(
        folder.spegion("fmt --check prog.spg tidy.spg other.spg ./prog.spg").expect(1, "prog.spg\nother.spg\n"),
        ""
    );
    assert_eq!(folder.read("prog.spg"), UNTIDY);
    folder.spegion("fmt --check tidy.spg").expect(0, "");
    folder.spegion("fmt --check").expect(2, "");
}

#[test]
fn a_dash_is_standard_input_and_output() {
    for (args, input, code, output) in [
        ("fmt -", UNTIDY, 0, TIDY),
        ("fmt -", TIDY, 0, TIDY),
        ("fmt -", BROKEN, 1, ""),
        ("fmt --check -", UNTIDY, 1, "<stdin>\n"),
        ("fmt --check -", TIDY, 0, ""),
    ] {
        let folder = Folder::with(input);
        let errors =
            folder.run(folder.command(args).stdin(File::open(folder.path("prog.spg")).unwrap())).expect(code, output);
        assert_eq!(errors.contains("<stdin>:1:"), input == BROKEN);
    }
}

#[test]
fn a_folder_stands_for_the_sources_in_it() {
    let folder = Folder::with(UNTIDY);
    fs::create_dir_all(folder.path("src/deep")).unwrap();
    fs::create_dir(folder.path("src/.hidden")).unwrap();
    symlink("..", folder.path("src/up")).unwrap();
    let names = ["src/a.spg", "src/deep/b.spg", "src/notes.txt", "src/.hidden/c.spg", "prog.spg"];
    names.iter().for_each(|name| folder.write(name, UNTIDY));
    folder.spegion("fmt --check src").expect(1, "src/a.spg\nsrc/deep/b.spg\n");
    folder.spegion("fmt src").expect(0, "");
    assert_eq!(names.map(|name| folder.read(name)), [TIDY, TIDY, UNTIDY, UNTIDY, UNTIDY]);
}

fn utf16(text: &str, write: fn(u16) -> [u8; 2]) -> Vec<u8> {
    // `?` stands for half of a surrogate pair.
    let units = text.encode_utf16().map(|unit| if unit == u16::from(b'?') { 0xD800 } else { unit });
    [0xFEFF].into_iter().chain(units).flat_map(write).collect()
}

#[test]
fn encodings_line_ends_and_stray_bytes_are_kept() {
    let (untidy, tidy) = ("// é😀 ?\nf( \"\u{fffd}\n\" );g() /* ?? */", "// é😀 ?\nf(\"\u{fffd}\n\");\ng() /* ?? */\n");
    let ways: [fn(&str) -> Vec<u8>; 6] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.bytes().map(|byte| if byte == b'?' { 0xE9 } else { byte }).collect(),
        |text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
    ];
    for save in ways {
        let folder = Folder::with("");
        folder.write("prog.spg", save(untidy));
        folder.spegion("fmt prog.spg").expect(0, "");
        assert_eq!(fs::read(folder.path("prog.spg")).unwrap(), save(tidy));
        folder.spegion("fmt --check prog.spg").expect(0, "");
    }
    assert_eq!(crate::formatted("a;\r\nb;\nc\r\n"), "a;\r\nb;\r\nc\r\n");
}

#[test]
fn a_file_that_is_cut_inside_a_character_is_refused() {
    let (folder, mut bytes) = (Folder::with(""), utf16("f( 1 ) // cut", u16::to_le_bytes));
    bytes.pop();
    folder.write("prog.spg", &bytes);
    assert!(folder.spegion("fmt prog.spg").expect(1, "").contains("its encoding is damaged"));
    assert_eq!(fs::read(folder.path("prog.spg")).unwrap(), bytes);
}
