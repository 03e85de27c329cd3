//! Macro expansion.

use super::scope::Defines;
use crate::Span;
use crate::lexer::{Dialect, Token, expand, lex};

fn tokens(defines: &str, text: &str) -> Result<Vec<Token>, String> {
    let tokens = lex(text, Span::default(), Dialect::Acsl);
    expand(tokens, &Defines(defines), Dialect::Acsl).map_err(|error| error.message)
}

fn expanded(defines: &str, text: &str) -> String {
    let spell = |all: Vec<Token>| all.iter().map(|t| &*t.text).collect::<Vec<_>>().join(" ");
    tokens(defines, text).map_or_else(|message| message, spell)
}

#[test]
fn expansion_follows_the_preprocessor() {
    for (defines, text, expected) in [
        ("A B + 1\nB A", "A B", "A + 1 B + 1"),
        ("F(v) v * F(v)", "F(F(1)) F", "1 * F ( 1 ) * F ( 1 * F ( 1 ) ) F"),
        ("F(v) [v]\nG F", "G((1, 2)) F()", "[ ( 1 , 2 ) ] [ ]"),
        ("Z() 0\nN ", "Z() N Z", "0 Z"),
        ("J(l,r) l ## r\nN 1\nNN 2", "J(N, N) J(, N) J(N, ) x J(,) J(<, =)", "2 1 1 x <="),
        ("J(l,m,r) + l ## m ## r", "J(a, , c) J(, , c)", "+ ac + c"),
        ("S(v) #v\nN 1\nT(v) S(v)", r#"S(N+ "q") T(N)"#, r#""N+ \"q\"" "1""#),
        ("V(f,...) f(__VA_ARGS__)", "V(g, 1, (2, 3)) V(h)", "g ( 1 , ( 2 , 3 ) ) h ( )"),
        ("V(f,rest...) f(0, ## rest)", "V(g, 1) V(h)", "g ( 0 , 1 ) h ( 0 )"),
        ("N 3\ntrue 1\nassert(e) 0", r"assert(0..N) \true", r"assert ( 0 .. 3 ) \true"),
        ("F(v) v", "F(1, 2)", "macro `F` takes 1 argument, and is given 2"),
        ("F(v) v", "F((1)", "the arguments of macro `F` never end"),
        ("J(l,r) l ## r", "J(a, +)", "`##` gives `a+`, which is not one token"),
    ] {
        assert_eq!(expanded(defines, text), expected, "{defines}");
    }
}

#[test]
fn an_argument_keeps_its_place_and_the_body_takes_the_use() {
    let all = tokens("F(v) v + N\nN 1", " F(ab) ").unwrap();
    let places: Vec<_> =
        all.iter().map(|t| (t.span.start, t.span.end, t.from_macro.as_deref())).collect();
    assert_eq!(places, [(3, 5, None), (1, 6, Some("F")), (1, 6, Some("N"))]);
}

#[test]
fn expansion_is_bounded() {
    let nest = |depth| format!("{}x{}", "D(".repeat(depth), ")".repeat(depth));
    assert!(expanded("D(v) v v", &nest(60)).starts_with("macros expand to more than"));
    assert!(
        expanded("D(v) J(v)\nJ(v) v ## v", &nest(60)).starts_with("macros expand to more than")
    );
    assert_eq!(expanded("D(v) v", &nest(300)), "macro uses are nested too deeply");
}
