#include <string.h>

struct pair { int first, second; };
struct box { int size; int items[4]; struct pair corner; };
int global, lonely; // assumes: no pointer in `apart_from_global`
const int table[3] = {1, 2, 3};
const int scaled = (int)2.5;
extern const int elsewhere;
int start = 5;

//@ ensures *p == 1;
void may_alias(int *p, int *q) { *p = 1; *q = 2; } // failed

//@ requires \valid(p) && \valid(q); ensures *p == 1;
void valid_is_not_separated(int *p, int *q) { *p = 1; *q = 2; } // failed

//@ requires \separated(p, q); ensures *p == 1;
void separated(int *p, int *q) { *p = 1; *q = 2; } // proved

//@ ensures *p == 1;
void other_type(int *p, char *q) { *p = 1; *q = 2; } // proved

//@ ensures s->first == 1;
void field_may_alias(struct pair *s, int *q) { s->first = 1; *q = 2; } // failed

//@ ensures lonely == 1;
void apart_from_global(int *p) { lonely = 1; *p = 2; } // proved

//@ ensures global == 1;
void address_taken(int *p) { int *q = &global; *q = 1; *p = 2; } // failed

//@ requires \valid(p); ensures p != \null && \valid_read(p) && \valid(q + (0 .. -1));
void validity(int *p, int *q) {} // proved

//@ requires \valid_read(p); ensures \valid(p);
void readable_is_not_writable(int *p) {} // failed

//@ ensures \valid(\result);
int *dangles(void) { int local; return &local; } // failed

//@ ensures \result == 1;
int local_is_fresh(int *p) { int x = 1; int *q = &x; *p = 2; return *q; } // proved

//@ ensures \result == 0;
int uninitialized(void) { int x; return x; } // failed

//@ ensures \result == 2;
int constant_everywhere(void) { return table[1]; } // proved

//@ ensures \result == 2;
int constant_from_a_float(void) { return scaled; } // proved

//@ ensures \result == 0;
int constant_elsewhere(void) { return elsewhere; } // failed

//@ ensures \result == 5;
int start_is_unknown(void) { return start; } // failed

//@ ensures \at(start, Init) == 5 && \result == &start;
int *start_at_init(void) { return &start; } // proved

//@ ensures \result == 1;
int static_keeps_its_value(void) { static int calls = 0; return ++calls; } // failed

//@ ensures \result == 5;
int main(void) { return start + global; } // proved

//@ ensures \result == \old(b->items[2]) && b->items[2] == 0;
int copy_is_a_value(struct box *b) { struct box c = *b; b->items[2] = 0; return c.items[2]; } // proved

//@ requires \separated(a, b); assigns *a; ensures *a == *b && a->corner.second == b->corner.second;
void copies_struct(struct box *a, const struct box *b) { *a = *b; } // proved

//@ assigns b->items[0 .. 3];
void beyond_the_field(struct box *b, int i) { if (0 <= i && i <= 4) b->items[i] = 0; } // failed

//@ ensures \result == 7;
int grid(void) { int m[2][3] = {{1, 2}, {[2] = 6}}; int *p = m[1]; return m[0][0] + p[2] + p[0]; } // proved

//@ ensures \result == 'b';
int literal(void) { const char *s = "abc"; return s[1] + s[3]; } // proved

/*@ requires \valid(a + (0 .. 3)) && \valid_read(b + (0 .. 3)) && \separated(a + (0 .. 3), b + (0 .. 3));
    assigns a[0 .. 3]; ensures a[3] == b[3]; */
void copies_bytes(int *a, const int *b) { memcpy(a, b, 4 * sizeof(int)); } // proved

//@ requires \valid(a + (0 .. 3)); ensures a[3] == 0;
void counts_bytes(int *a) { memset(a, 0, 4); } // failed

//@ requires \valid(a + (0 .. 3));
void copies_onto_itself(int *a) { memcpy(a, a + 1, 2 * sizeof(int)); } // failed

//@ requires \valid(a + (0 .. 3)); ensures a[2] == \old(a[1]);
void moves(int *a) { memmove(a + 1, a, 2 * sizeof(int)); } // proved

//@ requires \valid(a); ensures *a == 0x01010101;
void fills_bytes(int *a) { memset(a, 1, sizeof(int)); } // proved

struct mixed { char tag; int value; };
//@ requires \valid(m); assigns *m; ensures m->tag == 0 && m->value == 0;
void clears_struct(struct mixed *m) { memset(m, 0, sizeof *m); } // proved

//@ ensures \result == 3;
int measures(void) { return strlen("abc"); } // proved

//@ ensures \result == 2;
int measures_wrongly(void) { return strlen("abc"); } // failed

struct gauge { float reading; int id; };
//@ requires a->id == b->id; ensures *a == *b;
void floats_differ(struct gauge *a, struct gauge *b) {} // failed
//@ assigns a->id;
void copy_writes_a_float(struct gauge *a, struct gauge *b) { *a = *b; } // failed
//@ requires \separated(a, b); assigns *a; ensures *a == *b;
void copy_keeps_a_float(struct gauge *a, struct gauge *b) { *a = *b; } // proved

struct packet { int size; int payload[]; };
//@ ensures a->payload[0] == \old(b->payload[0]);
void copy_omits_a_flexible_member(struct packet *a, struct packet *b) { *a = *b; } // failed
//@ assigns a->size; ensures a->payload[0] == \old(a->payload[0]);
void copy_keeps_a_flexible_member(struct packet *a, struct packet *b) { *a = *b; } // proved
