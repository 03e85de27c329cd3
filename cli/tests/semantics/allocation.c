#include <stdlib.h>

struct node { int value; struct node *next; };

//@ assigns \nothing; ensures \result == \null || \fresh(\result, sizeof(struct node)) && \result->value == v && \result->next == next;
struct node *cons(int v, struct node *next) { // proved
  struct node *n = malloc(sizeof *n);
  if (n) { n->value = v; n->next = next; }
  return n;
}
//@ ensures \result != \null;
int *may_fail(void) { return malloc(4); } // failed
//@ ensures \result == 1;
int is_fresh(int *p) { *p = 1; int *q = malloc(4); if (q) *q = 2; return *p; } // proved
//@ ensures \result == 0;
int starts_unset(void) { int *p = malloc(4); return p ? *p : 0; } // failed
//@ requires 0 < n < 100; ensures \result == 0;
int starts_cleared(int n) { int *p = calloc(n, sizeof *p); return p ? p[n - 1] : 0; } // proved
//@ ensures \result == 7;
int grows(void) { int *p = malloc(4); if (!p) return 7; *p = 7; int *q = realloc(p, 8); return q ? *q : *p; } // proved
//@ ensures \result == 3;
int two_nodes(void) { struct node *a = cons(1, 0); if (!a) return 3; struct node *b = cons(2, a); return b ? b->value + b->next->value : 3; } // proved
//@ ensures \result == 0;
int node_points_to_a_local(void) { struct node end = {1}, *a = cons(1, &end); return a ? a->next->value : 0; } // failed

void frees_twice(void) { int *p = malloc(4); free(p); free(p); } // failed
void frees_a_local(void) { int x; free(&x); } // failed
void frees_the_middle(void) { char *p = malloc(4); if (p) free(p + 1); } // failed
void frees_null(void) { free(NULL); } // proved
//@ requires \freeable(p); frees p; assigns \nothing; ensures !\freeable(p);
void release(int *p) { free(p); } // proved
//@ requires \freeable(p); frees \nothing;
void frees_against_its_word(int *p) { free(p); } // failed
//@ requires \freeable(p) && \valid(p); ensures \valid(p);
void callee_frees(int *p) { release(p); } // failed
//@ requires \freeable(p) && \valid(q) && \base_addr(p) != \base_addr(q); ensures \valid(q);
void callee_frees_no_more(int *p, int *q) { release(p); } // proved
//@ allocates \nothing;
void leaks(void) { malloc(1); } // failed
//@ allocates \nothing;
void tidy(void) { free(malloc(1)); } // proved
//@ requires \freeable(p) && \valid(p); ensures \valid(p);
void loop_frees(int *p, int n) { while (n-- > 0) { /*@ admit \freeable(p); */ free(p); } } // failed
//@ ensures \result == 1;
int loop_allocates(int n) { // proved
  int x = 1, *keep = &x;
  //@ loop assigns n;
  while (n-- > 0) { int *p = malloc(4); if (p) *p = 2; }
  return *keep;
}

//@ ensures \initialized(out);
void sets_it(int *out) { *out = 1; } // proved
//@ ensures \initialized(out);
void may_not_set_it(int *out, int c) { if (c) *out = 1; } // failed
//@ requires \initialized(in); assigns \nothing;
void needs_it(int *in);
void passes_set(void) { int x; sets_it(&x); needs_it(&x); } // proved
void passes_unset(void) { int x; needs_it(&x); } // failed
//@ requires n >= 0; ensures \initialized(a + (0 .. n - 1));
void sets_all(int *a, int n) { // proved
  //@ loop invariant 0 <= i <= n && \initialized(a + (0 .. i - 1)); loop assigns i, a[0 .. n - 1];
  for (int i = 0; i < n; i++) a[i] = 0;
}
void copy_keeps_a_member_unset(void) { struct node a, b; a.value = 1; b = a; /*@ assert \initialized(&b.next); */ } // failed

//@ requires \valid(p + (0 .. n - 1));
void walks_beside_a_local(int *p, unsigned n) { // proved
  //@ loop invariant \valid(p + (0 .. n - 1)); loop assigns p, n;
  for (; n; p++, n--) { int x; sets_it(&x); }
}

//@ ensures \result == 1;
int loop_frees_its_own_blocks(int n) { // proved
  int *kept = malloc(sizeof *kept);
  if (!kept) return 1;
  *kept = 1;
  for (int i = 0; i < n; i++) { int *scratch = malloc(4); free(scratch); }
  int result = *kept;
  free(kept);
  return result;
}
void loop_may_free_an_older_block(int n) { // failed
  int *kept = malloc(sizeof *kept);
  if (!kept) return;
  //@ loop invariant i == 0 ==> \freeable(kept);
  for (int i = 0; i < n; i++) { int *scratch = malloc(4); if (i == 0) scratch = kept; free(scratch); }
  free(kept);
}
void freed_is_not_initialized(void) { int *p = malloc(4); if (!p) return; *p = 1; free(p); /*@ assert \initialized(p); */ } // failed
void ended_is_not_initialized(void) { int *p; { int x = 1; p = &x; } /*@ assert \initialized(p); */ } // failed
