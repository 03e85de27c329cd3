//! The keywords that a declaration starts with.

pub(crate) fn is_specifier(word: &str) -> bool {
    is_type_word(word) || is_modifier(word)
}

/// A word that starts or continues a type.
pub(super) fn is_type_word(word: &str) -> bool {
    matches!(
        word,
        "void"
            | "char"
            | "short"
            | "int"
            | "long"
            | "float"
            | "double"
            | "signed"
            | "unsigned"
            | "struct"
            | "union"
            | "enum"
            | "_Bool"
            | "_Complex"
            | "_Atomic"
            | "typeof"
            | "__typeof"
            | "__typeof__"
            | "__signed"
            | "__signed__"
            | "__complex__"
            | "__builtin_va_list"
    ) || is_exotic_type(word)
}

/// A type of the compiler's that the parser lacks.
pub(super) fn is_exotic_type(word: &str) -> bool {
    matches!(word, "__int128" | "__int128_t" | "__uint128_t" | "__float128" | "__float80")
        || word == "__auto_type"
        || word.starts_with("_Float")
        || word.starts_with("_Decimal")
}

/// A word that belongs to a declaration's specifiers without giving a type.
pub(super) fn is_modifier(word: &str) -> bool {
    matches!(
        word,
        "typedef"
            | "extern"
            | "static"
            | "auto"
            | "register"
            | "const"
            | "volatile"
            | "restrict"
            | "inline"
            | "_Noreturn"
            | "_Thread_local"
            | "__thread"
            | "__const"
            | "__inline"
            | "__inline__"
            | "__restrict"
            | "__restrict__"
            | "__volatile"
            | "__volatile__"
    )
}
