//! Kinds of annotation, and which comments belong together.

use super::Unit;
use super::scope::Defines;
use crate::Span;
use crate::acsl::{Annotation, Kind};

fn joined(comments: &[&str]) -> Vec<String> {
    let mut unit = Unit::new();
    let run = comments.iter().map(|comment| unit.comment(comment).unwrap()).collect();
    Annotation::join(run).iter().map(|annotation| unit.check(annotation)).collect()
}

#[test]
fn the_first_words_give_the_kind() {
    for (text, kind) in [
        ("check requires x;", Kind::Contract),
        ("for a: requires x;", Kind::Contract),
        ("check x;", Kind::Assertion),
        ("for a, b: assert x;", Kind::Assertion),
        ("admit loop invariant x;", Kind::Loop),
        ("for a: loop invariant x;", Kind::Loop),
        ("check lemma l: x;", Kind::Global),
        ("@ // a remark\n @ ghost int i;", Kind::Ghost),
        ("// a remark\n", Kind::Empty),
        ("{", Kind::Empty),
    ] {
        assert_eq!(Unit::new().annotation(text).unwrap().kind(), Ok(kind), "{text}");
    }
}

#[test]
fn lines_of_one_annotation_are_joined() {
    assert_eq!(
        joined(&[
            "//@{ A group",
            "//@ behavior b:",
            "//@ assumes x >",
            "//@ 0",
            "//@ && y;",
            "//@ ensures z;"
        ]),
        ["behavior b; assumes ((x > 0) && truth(y)); ensures truth(z)"]
    );
    assert_eq!(
        joined(&[
            "//@ assert \\forall int i;",
            "//@ i;",
            "//@ loop invariant y;",
            "/*@ loop variant z; */"
        ]),
        ["assert (all i: truth(i))", "invariant truth(y); decreases z"]
    );
    assert_eq!(
        joined(&["//@ axiomatic A {", "//@ predicate t;", "//@ }", "//@ requires t;"]),
        ["t{1}() reads []", "requires t{Here}()"]
    );
}

#[test]
fn a_behavior_ends_with_its_block_comment() {
    assert_eq!(
        joined(&["/*@ behavior b: assumes x; @*/", "/*@ ensures y; */"]),
        ["ensures truth(y); behavior b; assumes truth(x)"]
    );
}

#[test]
fn ghost_code_is_c_with_its_macros_expanded() {
    let mut unit = Unit::new();
    let ghost = unit.annotation(r"ghost int \ghost *g = NULL; /@ assert LIMIT; @/ g++;").unwrap();
    let texts: Vec<_> = ghost.tokens().iter().map(|token| &*token.text).collect();
    assert_eq!(texts.join(" "), r"int \ghost * g = ( ( void * ) 0 ) ; /@ assert LIMIT; @/ g ++ ;");
    let nested = unit.comment("/@ assert LIMIT; @/").unwrap();
    assert_eq!(unit.check(&nested), "assert truth((1 << 4))");
}

#[test]
fn an_annotation_in_a_ghost_macro_gets_its_arguments() {
    let macros = Defines("SHOW(set,v) /@ assert v \\in set && v##ount > ONE; @/\nONE 1");
    let mut unit = Unit::new();
    unit.text = "//@ ghost SHOW((0..x), c);".into();
    let span = Span { end: unit.text.len() as u32, ..Span::default() };
    let ghost = Annotation::new(&unit.text, span, &macros).unwrap();
    let nested = Annotation::nested(&ghost.tokens()[0], &macros).unwrap();
    assert_eq!(unit.check(&nested), "assert (((0 <= c) && (c <= x)) && (count > 1))");
    assert!(nested.tokens.iter().all(|token| unit.source(token.span) == "SHOW((0..x), c)"));
}

#[test]
fn conditionals_select_clauses() {
    for (text, expected) in [
        (
            "#ifdef LIMIT\n ensures x;\n @ #else\n ensures y;\n#endif\n ensures z;",
            "ensures truth(x); ensures truth(z)",
        ),
        (
            "#if LIMIT < 9 || defined(NO)\n#if 1 / 0\n#endif\n#elif defined LIMIT && \\\n !NO\n ensures y;\n#else\n ?\n#endif\n",
            "ensures truth(y)",
        ),
        ("#ifdef \\\r LIMIT\r ensures x;\r#endif\r", "ensures truth(x)"),
        ("#ifndef LIMIT\n ensures x;\n#endif\n", "Empty"),
        ("#if 1\n ensures x;", "error at `if`: this has no `#endif` in its annotation"),
        ("ensures x;\n#endif\n", "error at `endif`: `#endif` has no `#if` in this annotation"),
        ("#define N 1\n", "error at `define`: `#define` cannot stand inside an annotation"),
    ] {
        assert_eq!(Unit::new().read(text), expected);
    }
}
