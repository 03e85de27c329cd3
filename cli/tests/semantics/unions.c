#include <string.h>

union word { unsigned whole; unsigned char bytes[4]; short halves[2]; };
struct variant { int kind; union { int number; char *text; long wide; } as; };
union control { unsigned raw; struct { unsigned enable : 1, speed : 3; } bits; };

//@ ensures \result == 4;
int lowest_byte_first(void) { union word w = {0x01020304}; return w.bytes[0]; } // proved
//@ ensures \result == 1;
int highest_byte_first(void) { union word w = {0x01020304}; return w.bytes[0]; } // failed
//@ ensures \result == x / 256 % 256;
int second_byte(unsigned x) { union word w; w.whole = x; return w.bytes[1]; } // proved
//@ ensures w->whole == 0;
void member_overwrites(union word *w) { w->whole = 0; w->bytes[3] = 1; } // failed
//@ assigns *w; ensures w->whole == 0x01000000;
void member_changes_a_byte(union word *w) { w->whole = 0; w->bytes[3] = 1; } // proved
//@ assigns w->bytes[0];
void writes_a_wider_member(union word *w) { w->whole = 0; } // failed
//@ ensures \result == -1;
int sign_of_a_half(void) { union word w = {.whole = 0xffff}; return w.halves[0]; } // proved
//@ ensures \result.whole == x;
union word by_value(unsigned x) { return (union word){x}; } // proved
//@ ensures \result == 2;
int from_a_result(void) { return by_value(0x0200).bytes[1]; } // proved

//@ assigns *v; ensures v->kind == 0 && v->as.number == n;
void sets_number(struct variant *v, int n) { v->kind = 0; v->as.number = n; } // proved
//@ ensures \result == s;
char *keeps_a_pointer(char *s) { struct variant v; v.as.text = s; struct variant w = v; return w.as.text; } // proved
//@ ensures \result == 1;
int stale_member(struct variant *v, char *s) { v->as.number = 1; v->as.text = s; return v->as.number; } // failed
//@ ensures \result == 1;
int pointer_to_a_member(struct variant *v, int *p) { v->as.number = 1; *p = 2; return v->as.number; } // failed
void spoil(struct variant *v, int n) { long *p = &v->as.wide; while (n-- > 0) *p = 9; } // proved
//@ ensures \result == 1;
int callee_writes_a_sibling(struct variant *v) { v->as.number = 1; spoil(v, 1); return v->as.number; } // failed
//@ assigns *v;
void resets(struct variant *v);
//@ ensures \result == 1;
int frame_covers_all_members(struct variant *v) { v->as.number = 1; resets(v); return v->as.number; } // failed
//@ requires \valid(v); ensures v->as.wide == 0;
void clears(struct variant *v) { memset(v, 0, sizeof *v); } // proved

//@ ensures \result == 11;
unsigned bits_of_a_register(void) { union control c = {0}; c.bits.enable = 1; c.bits.speed = 5; return c.raw; } // proved
//@ ensures \result == 0;
unsigned bits_in_memory(union control *c) { c->raw = 0; c->bits.speed = 1; return c->raw; } // failed
