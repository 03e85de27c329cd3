//! What C becomes.

use faultline_frontend::program::{Storage, Type};

use crate::print::{self, Printer};
use crate::project::{function, text};

#[track_caller]
fn check(source: &str, expected: &str) {
    assert_eq!(print::body(&text(source), "f"), expected);
}

#[test]
fn conversions_are_explicit() {
    check(
        "long f(char c, unsigned u, long l, _Bool b) { c += u; b = -c << l; return u + l < 1u ? c : u; }",
        "{c Add=u32 u; b=u1((Negate(i32(c)) Shl l)); \
         return i64((((i64(u) Add l) Lt i64(1u32)) ? u32(c) : u));}",
    );
}

#[test]
fn pointers_arrays_and_structs() {
    check(
        "#include <stddef.h>
         struct s { int k; struct { int *in; }; int m[2][3]; } g(void);
         int f(struct s *p, int a[], int n) {
           if (p == NULL || 0 != a) return 1[a] + p->m[n][1] + *p->in + g().k;
           a = n ? NULL : p->m[0]; return &a[1] - a; }",
        "{if ((p Eq null*struct(structid(0))) Or (null*i32 Ne a)) \
         return (((a[+1] Add (*p).2[n][1]) Add (*(*p).1.0)) Add g().0); \
         a=(n ? null*i32 : decay((*p).2[0])); return i32((&a[+1] Sub a));}",
    );
}

#[test]
fn statements() {
    check(
        "void f(unsigned char c) {
           //@ loop invariant i >= 0;
           for (int i = 0; i < 2; i++) switch (c) { case 'a': case 1 ... 2: continue; default: goto out; }
           do break; while (c--, c);
           if (c) /*@ assert c > 0; */ return;
           out: int late; end: }",
        "{{i32 i=0; loop[(i Lt 2);i++;1 invariants] \
         switch i32(c) {case 97: case 1: case 2: continue; default: goto L0;}} \
         do[(c--, c);;0 invariants] break; if c {@assert c > 0; return ;} L0: {} i32 late; L1: {}}",
    );
}

#[test]
fn initializers_resolve_designators_and_elided_braces() {
    check(
        r#"struct p { int x, y[2]; char s[3]; };
           void f(struct p q) {
             struct p a[] = { 1, 2, 3, "z", [2].y[1] = 4, 'c', [1] = q, [0].x = 9 };
             char t[] = { "a\n" }; int n = { 7 }; }"#,
        "{[3]struct(structid(0)) a={0:{0:9 1:{0:2 1:3} 2:{0:122i8}} 1:q 2:{1:{1:4} 2:{0:i8(99)}}}; \
         [3]i8 t={0:97i8 1:10i8}; i32 n=7;}",
    );
}

#[test]
fn static_storage_has_its_first_value() {
    let program = text(
        r#"extern int t[], outside; int zero; const char *s = "hi"; int *odd = (int *)8;
           int f(void) { static short n = 3; return t[n]; }
           int t[2 + 2];"#,
    );
    let shown = program.variables.iter().map(|it| {
        let value = it.initializer.as_ref().map(|value| Printer::new(&program).initializer(value));
        format!("{} {} {}", print::ty(&it.ty), it.name, value.unwrap_or("?".into()))
    });
    assert_eq!(
        shown.collect::<Vec<_>>(),
        [
            "[4]i32 t {}",
            "i32 outside ?",
            "i32 zero {}",
            r#"*i8 s decay("hi")"#,
            r#"[3]i8 "hi" {0:104i8 1:105i8}"#,
            "*i32 odd *i32(8)",
            "i16 n i16(3)"
        ]
    );
    assert_eq!(
        program.sources.text(program.variables[0].length.as_ref().unwrap().origin.span),
        "2 + 2"
    );
    assert!(program.variables[3].points_to_constant && program.variables[4].constant);
    assert_eq!(program.variables[6].storage, Storage::StaticLocal);
}

#[test]
fn pre_standard_c() {
    check(
        "typedef int bool; static count; extern g();
         f(argc, argv, flag) char *argv[]; register argc; bool flag;
         { register i; extern h(); i = later(argc) + h(1L, 'c'); exit(argv[0][0]); };
         later(c) char c; { return c; }",
        "{i32 i; i=(later(i8(argc)) Add h(1i64, 99)); exit(i32(argv[+0][+0]));}",
    );
}

#[test]
fn the_library_keeps_typed_pointers_and_only_what_is_used() {
    let program = text(
        r#"#include <assert.h>
           #include <stdio.h>
           #include <stdlib.h>
           #include <string.h>
           void f(int *p, char c) {
             assert(p); memcpy(p, (const void *)&c, 1); fprintf(stderr, "%d", c); abort(); }"#,
    );
    assert_eq!(
        print::body(&program, "f"),
        r#"{assert(p); memcpy(p, &c, u64(1)); fprintf(stderr, decay("%d"), i32(c)); abort();}"#
    );
    assert_eq!(program.functions.len(), 4);
    assert!(function(&program, "memcpy").contract.is_none());
    let abort = function(&program, "abort");
    assert!(abort.never_returns && abort.contract.is_some());
    assert_eq!(program.sources.text(abort.span), "abort");
    assert!(program.sources.file(abort.span.file).is_system());
}

#[test]
fn ghost_code() {
    check(
        r"#define CHECKED(v) /@ assert v > 0; @/ v++;
          void g(void) /*@ ghost (int \ghost *out) */ { /*@ ghost *out = 1; */ }
          void f(int c) {
            //@ ghost int n = c;
            if (c) /*@ ghost n++; */ c--; else g() /*@ ghost (&n) */;
            if (c) c++; /*@ ghost else { /@ assert c == 0; @/ n = 0; } */
            //@ ghost here: CHECKED(n)
          }",
        "{ghost<i32 n=c;> if c {ghost<n++;> c--;} else g(&n); \
         if c c++; else ghost<{@assert c == 0; n=0;}> ghost<L0: @CHECKED(n); n++;>}",
    );
}

#[test]
fn contracts_of_all_declarations_share_the_parameters() {
    let program = text(
        "//@ requires a > 0;\nint f(int a, int);\n//@ ensures \\result == y;\nint f(int x, int y) { return y; }",
    );
    let f = function(&program, "f");
    let contract = f.contract.as_ref().unwrap().as_ref().unwrap();
    let shown = format!("{contract:?}");
    for (id, name) in f.parameters.iter().zip(["x", "y"]) {
        assert!(shown.contains(&format!("Variable({id:?})")));
        assert_eq!((&*program[*id].name, &program[*id].ty), (name, &Type::INT));
    }
}

#[test]
fn annotations_obey_conditions_and_the_macros_at_their_place() {
    let program = text(
        "#define N 1\n#if 0\n//@ lemma skipped: nonsense;\n#else\n//@ lemma kept: N == 1;\n#endif\n\
         #undef N\n//@ lemma later: \\forall integer N; N == N;\n",
    );
    assert_eq!(program.facts.iter().map(|it| &*it.name).collect::<Vec<_>>(), ["kept", "later"]);
}

#[test]
fn constants_have_names() {
    let program = text(
        "#include <limits.h>\ntypedef unsigned char byte;\nenum { A = 2, B };\n#define TOP ((byte)-1)\n\
         #define NEXT (B + 1)\n#define BIG INT_MAX\n#define TEXT \"x\"\n#define TYPE int\n#define F(x) 1\n\
         int v;\n#define ALIAS v\n",
    );
    let found: Vec<_> = program.constants.iter().map(|it| (&*it.name, it.value)).collect();
    assert_eq!(found, [("A", 2), ("B", 3), ("TOP", 255), ("NEXT", 4), ("BIG", 2147483647)]);
    assert!(program.constants.iter().all(|it| program.sources.text(it.span) == it.name));
}

#[test]
fn a_variable_may_hide_a_typedef() {
    check(
        "typedef int size; int f(int c) { int size = 1; return c ? 0 : size; }",
        "{i32 size=1; return (c ? 0 : size);}",
    );
}

#[test]
fn what_frama_cs_own_headers_give_is_there() {
    let program = text(
        "#include <stdlib.h>\n#ifdef __FRAMAC__\n#include \"__fc_builtin.h\"\n#endif\n\
         //@ ensures \\result <= INT_MAX;\nint f(void) { return Frama_C_interval(0, SHRT_MAX); }",
    );
    assert_eq!(print::body(&program, "f"), "{return Frama_C_interval(0, 32767);}");
    assert!(program.functions.iter().all(|it| matches!(it.contract, Some(Ok(_)))));
    assert!(crate::project::try_text("int f(void) { return INT_MAX; }").is_err());
}

#[test]
fn the_released_view_keeps_to_its_types() {
    let program = text(
        "struct s { float x; union u { int i; } either; int on : 1; int (*hook)(void); int n; } v;
         int rounded = 2.5;
         int f(void) { return v.x; }",
    );
    let types: Vec<_> = program.structs[0].fields.iter().map(|it| print::ty(&it.ty)).collect();
    assert_eq!(
        types.join(" ").replace("unsupported", ""),
        r#"("float") ("union u") ("bit-field") *("function") i32"#
    );
    assert!(print::body(&program, "f").starts_with("in this view of the program"));
    assert!(program.variables[1].initializer.is_none());
    let typed = program.typed();
    assert!(typed.variables[1].initializer.is_some());
    assert!(matches!(typed.functions[0].body, Some(Ok(_))));
}
