#include <stdlib.h>

int level;
void fill(int *out, const int *in); // assumes: writes only through
void opaque(void *out);

//@ ensures \result == 2 && level == \old(level);
int prototype_keeps(void) { int a = 1, b = 2; fill(&a, &b); return b; } // proved

//@ ensures \result == 1;
int prototype_writes(void) { int a = 1, b = 2; fill(&a, &b); return a; } // failed

//@ ensures \result == 1;
int prototype_writes_through_void(void) { int a = 1; opaque(&a); return a; } // failed

int twice(int x) { return 2 * x; } // proved
//@ ensures \result == 4 * x;
int inlined(int x) { return twice(twice(x)); } // proved

void spin(int *p, int n) { while (n--) *p = n; } // proved
//@ ensures \result == 2;
int summary_keeps(void) { int a = 1, b = 2; spin(&a, b); return b; } // proved
//@ ensures \result == 1;
int summary_writes(void) { int a = 1; spin(&a, 3); return a; } // failed

void redirect(int *p, int *q, int n) { int **r = &p; *r = q; while (n--) *p = 0; } // proved
//@ ensures \result == 2;
int parameter_changed_through_its_address(void) { int a = 1, b = 2; redirect(&a, &b, 1); return b; } // failed

int tick(void) { static int ticks; for (int i = 0; i < 1; i++) level++; return ++ticks; } // proved
//@ ensures level == \old(level);
void summary_writes_globals(void) { tick(); } // failed

int scale(int x) { level = 0; return x * 1.5L; } // unsupported
//@ ensures level == \old(level);
void calls_unsupported(void) { scale(1); } // unsupported

//@ ensures \result >= 0;
int scale_specified(int x) { level = 0; return x * 1.5L; } // unsupported
//@ ensures level == \old(level);
void unread_body_writes_anything(void) { scale_specified(1); } // failed

//@ requires x > 0; assigns \nothing;
void demands(int x);
void breaks_precondition(void) { demands(0); } // failed

//@ requires n >= 0; decreases n; ensures \result == n;
int counts_down(int n) { return n ? 1 + counts_down(n - 1) : 0; } // proved

//@ decreases n;
int never_smaller(int n) { return never_smaller(n); } // failed

//@ terminates \true; ensures \false;
void circular(void) { circular(); } // failed

//@ ensures \result > 0;
int leaves(int x) { if (x <= 0) exit(1); return x; } // proved

//@ exits \false;
void must_not_leave(int x) { if (x <= 0) exit(1); } // failed

//@ exits \exit_status == 1;
void leaves_with_status(int x) { if (x <= 0) exit(1); } // proved

int next(void) { return ++level; } // proved
int first_of(int a, int b) { return a; } // proved

//@ ensures \result == -1;
int order_of_operands(void) { return next() - next(); } // failed

//@ ensures \result == 2 * \old(level) + 3;
int either_order(void) { return next() + next(); } // proved, assumes: from the left or from the right

//@ ensures \result == \old(level) + 1;
int order_of_arguments(void) { return first_of(next(), next()); } // failed

//@ ensures \result == 2 * \old(level) + 1;
int order_of_read_and_call(void) { return level + next(); } // failed

//@ ensures a[\old(level)] == level;
void order_of_place_and_value(int *a) { a[level] = next(); } // failed

void unsequenced(int *a, int i) { a[i] = i++; } // unsupported
void assigned_twice(int i) { i = i++; } // unsupported

//@ ensures \result == i + 2;
int sequenced(int i) { i = (i++, i + 1); return i; } // proved

//@ assigns \old(*p);
void labelled_frame(int *p);
//@ ensures *p == \old(*p);
void label_hides_no_write(int *p) { labelled_frame(p); } // failed

int *cursor;
void aim(int n) { while (n--) cursor = &level; } // proved
//@ ensures level == \old(level);
void callee_takes_the_address(void) { aim(1); *cursor = 0; } // failed

//@ assigns *p, level; ensures *p == 1 && level == 2;
void sets_both(int *p) { *p = 1; level = 2; } // failed
void passes_the_global(void) { sets_both(&level); } // proved, warns: no run gets past this call

int read_into(const char *format, ...);
//@ ensures \result == 1;
int variadic_writes(void) { int x = 1; read_into("%d", &x); return x; } // failed

//@ behavior raising: assumes x > 0; assigns level;
void framed_in_part(int x);
//@ ensures level == \old(level);
void loop_calls_a_partial_frame(int n) { while (n--) framed_in_part(1); } // failed

int *counter(int n) { static int count; while (n-- > 0) count++; return &count; } // proved
//@ ensures \result == 0;
int points_to_a_static(void) { int *p = counter(0), before = *p; counter(1); return *p - before; } // failed

//@ assigns *p; ensures *p == 1 && level == \old(level);
void sets_another(int *p) { *p = 1; } // failed

struct handle;
void advance(struct handle *h);
//@ assigns \nothing;
void writes_an_incomplete_type(struct handle *h) { advance(h); } // failed
//@ assigns \nothing;
void writes_through_void(void *p) { opaque(p); } // failed
//@ assigns \nothing;
void passes_null(void) { fill(NULL, NULL); opaque(NULL); } // proved
