#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct record { int ids[2]; char label[8]; };
struct list { int count; int items[]; };

//@ requires \valid(a + (0 .. n - 1)); assigns a[0 .. n - 1];
void clear_ints(int *a, int n);
void within_a_member(void) { struct record r; clear_ints(r.ids, 2); } // proved
void past_a_member(void) { struct record r; clear_ints(r.ids, 3); } // failed
//@ requires \valid(r);
void past_a_member_by_a_variable(struct record *r) { int *p = r->ids; p[2] = 0; } // failed
//@ requires \valid(r);
void cast_lifts_the_bounds(struct record *r) { ((char *)r->ids)[9] = 0; } // proved
//@ requires \valid(r);
void prints_past_a_member(struct record *r, int x) { sprintf(r->label, "%d", x); } // failed
//@ requires \valid(r);
void prints_within_a_member(struct record *r, short x) { sprintf(r->label, "%d", x); } // proved

//@ requires \valid(l);
void flexible_has_no_room(struct list *l) { l->items[0] = 1; } // failed
//@ requires \valid(l) && \valid(l->items + (0 .. 1));
void flexible_has_room(struct list *l) { l->items[1] = 1; } // proved
void flexible_in_a_local(void) { struct list l; l.items[1] = 1; } // failed
void flexible_from_malloc(void) { struct list *l = malloc(sizeof *l + 8); if (l) l->items[1] = 1; } // proved
void flexible_past_malloc(void) { struct list *l = malloc(sizeof *l + 8); if (l) l->items[2] = 1; } // failed
void unchecked_malloc(void) { int *p = malloc(4); *p = 1; } // failed
void use_after_free(void) { int *p = malloc(4); if (p) { free(p); *p = 1; } } // failed
//@ requires 0 < n < 100;
void past_a_variable_length(int n) { int a[n]; a[n] = 0; } // failed
void null_function(void (*f)(void)) { f(); } // failed

static void store_five(int *p) { *p = 5; } // failed
//@ ensures \result == 5;
int jumps_over_a_declaration(int k) { switch (k) { case 0:; int v; store_five(&v); return v; default: store_five(&v); return v; } } // proved

int reads_unset(int c) { int x; if (c) x = 1; return x; } // failed
int reads_set(int c) { int x; if (c) x = 1; else x = 2; return x; } // proved
int reads_an_unset_element(void) { int a[2]; a[0] = 1; return a[1]; } // failed
int reads_unset_memory(void) { int *p = malloc(4); return p ? *p : 0; } // failed
int loop_may_not_run(int n) { int x; for (int i = 0; i < n; i++) x = i; return x; } // failed
int loop_sets_what_its_invariant_reads(void) { // proved
  int a[4];
  //@ loop invariant 0 <= i <= 4 && \forall integer k; 0 <= k < i ==> a[k] == 0;
  for (int i = 0; i < 4; i++) a[i] = 0;
  return a[3];
}
int callee_sets(void) { // proved
  int a[2];
  clear_ints(a, 2); // assumes: sets what it may write
  return a[1];
}
