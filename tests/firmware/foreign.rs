//! `extern fun`.

use crate::assert_has;
use crate::folder::Folder;
use std::process::Command;

pub fn c_gets_every_kind_of_argument() {
    let folder = Folder::with(
        "extern fun show(a: I8, b: U16, c: I32, d: U64, e: Int, f: Float, g: Bool, text: String)
         extern fun double_all(numbers: Array I16, flags: Array Bool): U32
         extern fun abs(x: I32): I32
         fun main() =
           print(\"before \");
           show(-1, 65535, -3, 18446744073709551615, -5, 0.5, true, \"text\");
           let (numbers, flags) = (#[1, -2, 3], array(3, false)) at newrgn in
           let apply = \\f. f(numbers, flags) in
           println(apply(double_all), \" \", numbers.[1], \" \", flags.[1], \" \", flags.[2], \" \", abs(-9));
           show(0, 0, 0, 0, 0, 0.0, false, \"\")",
    );
    folder.write(
        "side.c",
        "#include <inttypes.h>\n#include <stdbool.h>\n#include <stdio.h>
         void show(int8_t a, uint16_t b, int32_t c, uint64_t d, int64_t e, double f, bool g, const char *text, size_t length) {
             printf(\"%d %d %d %\" PRIu64 \" %\" PRId64 \" %g %d %s %zu\\n\", a, b, c, d, e, f, g, text, length);
         }
         uint32_t double_all(int16_t *numbers, size_t count, bool *flags, size_t flag_count) {
             for (size_t i = 0; i < count; i++) flags[i] = (numbers[i] *= 2) < 0;
             return count + flag_count;
         }",
    );
    let expected = "before -1 65535 -3 18446744073709551615 -5 0.5 1 text 4\n6 -4 true false 9\n0 0 0 0 0 0 0  0\n";
    for flags in ["", "--sanitize"] {
        folder.spegion(&format!("run prog.spg side.c {flags}")).expect(0, expected);
    }
}

pub fn objects_archives_and_libraries_are_linked() {
    let folder =
        Folder::with("extern fun one(): Int\nextern fun cos(x: Float): Float\nfun main() = cos(float(one() - 1))");
    folder.write("one.c", "long long one(void) { return 1; }");
    folder.run(Command::new("sh").args(["-c", "cc -c one.c && ar rc libone.a one.o"])).expect(0, "");
    for linked in ["one.o -l m", "libone.a -lm", "-L . -lone -lm"] {
        folder.spegion(&format!("run prog.spg {linked}")).expect(0, "1.000000\n");
    }
    assert_has(&folder.spegion("run prog.spg -lm").expect(1, ""), &["undefined", "one"]);
    assert_has(&folder.spegion("run prog.spg absent.c").expect(1, ""), &["cannot read `absent.c`"]);
    assert_has(&folder.spegion("run prog.spg 42").expect(1, ""), &["after `--`"]);

    folder.write("prog.spg", "extern fun one(a: Array Int)\nfun main() = let r = newrgn in let a = #[1 at r] at glob in one(a); freergn a.[0]");
    assert_has(
        &folder.spegion("build prog.spg one.o").expect(1, ""),
        &["error[unsupported]: C cannot share this array"],
    );
}

pub fn the_interpreter_says_that_it_cannot_call_c() {
    let folder = Folder::with("extern fun tick(): Int\nfun main() = println(1); tick()");
    let message = "prog.spg:1:12: error[unsupported]: the interpreter cannot call C, and `tick` is an `extern fun`";
    assert_has(&folder.spegion("interp prog.spg").expect(1, "1\n"), &[message]);
    assert_has(&folder.spegion("diff prog.spg").stdout, &["FAILS", message]);
}
