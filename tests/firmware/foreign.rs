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
}

/// Each `regionOf` of an element makes all arrays of that type keep their elements' regions.
pub fn c_shares_arrays_whose_elements_keep_their_regions() {
    let folder = Folder::with(
        "extern fun bump(bytes: Array U8, numbers: Array I32)
         fun main() =
           let (r, s) = (newrgn [9], newrgn [30]) in
           let bytes = array(3, u8(97) at r) at s in
           let numbers = #[i32(5) at r, 6 at r, 7 at r] at s in
           bump(bytes, numbers);
           let twin = copy numbers into glob in
           println(bytes, \" \", twin.[0], twin.[2], \" \", fits [4] at bytes.[2], \" \", fits [5] at twin.[2]);
           freergn numbers.[1];
           freergn s",
    );
    folder.write(
        "side.c",
        "#include <stddef.h>\n#include <stdint.h>
         void bump(uint8_t *bytes, size_t count, int32_t *numbers, size_t more) {
             for (size_t i = 0; i < count; i++) bytes[i] += i;
             for (size_t i = 0; i < more; i++) numbers[i] *= 10;
         }",
    );
    for flags in ["", "--sanitize", "-O0"] {
        folder.spegion(&format!("run prog.spg side.c {flags}")).expect(0, "abc 5070 true false\n");
    }
}

pub fn c_lends_arrays_beside_those_whose_elements_keep_their_regions() {
    let folder = Folder::with(
        "fun has_room(a: Array U8) = fits [3] at a.[1]
         fun beside(a: Array U8) = (a.[0], a.[1]) at a.[1]
         export fun probe(lent: Array U8) =
           let r = newrgn [6] in
           let own = #[u8(1) at r, 2 at r] at glob in
           let ((a, b), (c, d)) = (beside(own), beside(lent)) in
           let result = (has_room(own), has_room(lent), a + b + c + d) in
           freergn r;
           result",
    );
    folder.write(
        "main.c",
        "#include <stdio.h>\n#include \"prog.h\"
         int main(void) {
             static const uint8_t bytes[] = {10, 20};
             bool own, lent;
             uint8_t sum;
             int status = probe(bytes, 2, &own, &lent, &sum);
             printf(\"%d %d %d %d\\n\", status, own, lent, sum);
             return 0;
         }",
    );
    for flags in ["", "--sanitize"] {
        folder.spegion(&format!("run prog.spg main.c {flags}")).expect(0, "0 0 1 33\n");
    }
}

pub fn the_interpreter_says_that_it_cannot_call_c() {
    let folder = Folder::with("extern fun tick(): Int\nfun main() = println(1); tick()");
    let message = "prog.spg:1:12: error[unsupported]: the interpreter cannot call C, and `tick` is an `extern fun`";
    assert_has(&folder.spegion("interp prog.spg").expect(1, "1\n"), &[message]);
    assert_has(&folder.spegion("diff prog.spg").stdout, &["FAILS", message]);
}
