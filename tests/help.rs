//! What the command says about itself: `--help`, `explain`, completions and colour.

mod folder;

use folder::Folder;
use std::process::Command;

const REFUSED: &str = "fun main() = let c = ref 1 at newrgn in freergn c; !c";

#[test]
fn every_command_has_examples_that_use_its_own_flags() {
    let folder = Folder::with("");
    folder.spegion("--version").expect(0, concat!("spegion ", env!("CARGO_PKG_VERSION"), "\n"));
    let overview = folder.spegion("--help").stdout;
    let listed = overview.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|it| *it != "help").collect();
    assert!(commands.len() >= 12 && overview.contains("Examples:\n  spegion run"), "{overview}");
    for command in commands {
        let help = folder.spegion(&format!("{command} --help")).stdout;
        let (options, examples) = help.split_once("Examples:\n").expect(command);
        assert!(examples.contains(&format!("spegion {command}")), "{help}");
        assert!(
            examples.split_whitespace().filter(|word| word.starts_with("--")).all(|flag| options.contains(flag)),
            "{help}"
        );
    }
}

/// The harness runs the examples, as it does all those in `docs/`.
#[test]
fn every_code_is_explained_with_an_example_and_its_twin() {
    let folder = Folder::with("");
    let names = include_str!("../compiler/base/diagnostic.rs").lines().filter(|line| line.trim().starts_with("Code::"));
    let codes: Vec<&str> = names.filter_map(|line| line.split('"').nth(1)).collect();
    folder.spegion("explain").expect(0, &(codes.join("\n") + "\n"));
    for code in codes {
        let text = folder.spegion(&format!("explain {code}")).stdout;
        let [refused, mended] = text.split("```spegion").skip(1).collect::<Vec<_>>()[..] else { panic!("{text}") };
        assert!(["error", "warning"].iter().any(|kind| refused.contains(&format!("// {kind}: {code}\n"))), "{text}");
        assert!(!mended.contains("// error:") && !mended.contains("// warning:"), "{text}");
        assert!(include_str!("../docs/errors.md").contains(&format!("#{text}")));
    }
}

#[test]
fn an_error_leads_to_its_explanation() {
    let folder = Folder::with(REFUSED);
    assert!(folder.spegion("check prog.spg").expect(1, "").ends_with("run `spegion explain use-after-free`.\n"));
    assert!(folder.spegion("explain error[use-after-free]:").stdout.starts_with("# use-after-free\n"));
    assert!(folder.spegion("explain out-of-bounds").stdout.ends_with("Cause: an index, or a negative length.\n"));
    assert!(folder.spegion("explain use-after-fre").expect(2, "").contains("did you mean `use-after-free`?"));
}

#[test]
fn bash_completes_commands_flags_and_codes() {
    let folder = Folder::with("");
    folder.write("script", folder.spegion("completions bash").stdout);
    for (words, found) in [
        ("pro", "profile"),
        ("build --san", "--sanitize --sanitize-c"),
        ("explain dou", "double-free"),
        ("run --board mic", "microbit"),
    ] {
        let script = format!(
            "source ./script; COMP_WORDS=(spegion {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); \
             _spegion spegion ${{COMP_WORDS[-1]}} ${{COMP_WORDS[-2]}}; echo -n ${{COMPREPLY[*]}}"
        );
        folder.run(Command::new("bash").args(["-c", &script])).expect(0, found);
    }
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        assert!(folder.spegion(&format!("completions {shell}")).stdout.contains("require-bound"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn colour_needs_a_terminal_and_no_objection() {
    let folder = Folder::with(REFUSED);
    for args in ["check prog.spg", "--help"] {
        let is_coloured = |setting: &str, rest: &str| {
            let line = format!("env -i TERM=xterm {setting} '{}' {args} {rest}", env!("CARGO_BIN_EXE_spegion"));
            let shown = folder.run(Command::new("script").args(["-qc", &line, "/dev/null"])).stdout;
            assert!(shown.contains("spegion"), "{shown}");
            shown.contains('\x1b')
        };
        assert!(is_coloured("", "") && is_coloured("NO_COLOR=", ""));
        assert!(!is_coloured("NO_COLOR=1", "") && !is_coloured("TERM=dumb", "") && !is_coloured("", "2>&1 | cat"));
    }
}
