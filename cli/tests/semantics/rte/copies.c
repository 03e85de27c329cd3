// A copy has the same members unset, and a compound literal ends with its block.
#include <string.h>

struct duo { int a, b; };
struct trio { int v; int w[2]; };

static struct duo half_made(void) { struct duo x; x.a = 1; return x; } // proved
static int second_of(struct duo x) { return x.b; } // proved
static int first_of(struct duo x) { return x.a; } // proved

int copies_element(void) { struct trio x, y; x.w[0] = 1; y = x; return y.w[0]; } // proved
int copies_unset_element(void) { struct trio x, y; x.w[0] = 1; y = x; return y.w[1]; } // failed
int takes_result(void) { struct duo y = half_made(); return y.a; } // proved
int takes_unset_result(void) { struct duo y = half_made(); return y.b; } // failed
int passes_member(void) { struct duo x; x.a = 1; return first_of(x); } // proved
int passes_unset_member(void) { struct duo x; x.a = 1; return second_of(x); } // failed
int chooses(int c) { struct duo x, y = {1, 2}; x.a = 1; y = c ? x : y; return c ? y.a : y.b; } // proved
int chooses_unset(int c) { struct duo x, y = {1, 2}; x.a = 1; y = c ? x : y; return y.b; } // failed
int copies_bytes(void) { struct duo x, y; x.a = 1; memcpy(&y, &x, sizeof x); return y.a; } // proved
int copies_unset_bytes(void) { struct duo x, y; x.a = 1; memcpy(&y, &x, sizeof x); return y.b; } // failed

int keeps_literal(void) { int *p = &(int){1}; { *p += ({ int *q = &(int){2}; *q; }); } return *p; } // proved
int outlives_literal(void) { int *p; { p = &(int){1}; } return *p; } // failed
