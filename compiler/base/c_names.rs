//! The names that C can use as they are.

/// Those of C and of C++, which may include a header too.
const KEYWORDS: &str = "alignas alignof and asm auto bool break case catch char class const constexpr continue decltype \
    default delete do double else enum explicit export extern false float for friend goto if inline int long mutable \
    namespace new noexcept not nullptr operator or private protected public register restrict return short signed sizeof \
    static struct switch template this throw true try typedef typeid typename typeof union unsigned using virtual void \
    volatile while xor";

/// Macros of C compilers, what the header and the runtime take from the C library, and the keywords with `_`.
const TAKEN: &str = "unix linux i386 errno stdin stdout stderr assert offsetof setjmp longjmp exit malloc calloc realloc \
    free fread fwrite memcpy memmove memset memcmp _Alignas _Alignof _Atomic _Bool _Complex _Generic _Imaginary _Noreturn \
    _Pragma _Static_assert _Thread_local";

/// Why a header cannot declare it.
pub fn objection_in_header(name: &str) -> Option<&'static str> {
    let is_taken =
        TAKEN.split_whitespace().any(|taken| taken == name) || name.ends_with("_t") || name.starts_with("spegion_");
    objection(name).or(is_taken.then_some("C or the runtime has a use for it"))
}

/// Why it cannot name a function in C.
pub fn objection(name: &str) -> Option<&'static str> {
    match name {
        _ if !name.is_ascii() => Some("C names are ASCII"),
        _ if KEYWORDS.split_whitespace().any(|keyword| keyword == name) => Some("it is a keyword of C or C++"),
        _ if name == "main" => Some("it is where a C program starts"),
        _ => name.starts_with("spg_").then_some("the runtime's own names start with `spg_`"),
    }
}
