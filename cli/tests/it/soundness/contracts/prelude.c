// What the generated functions share. Both the prover and the compiler read it.
#include <stdlib.h>
#include <string.h>

struct s { int v; int w[2]; short c; };
int g;

/*@ requires \valid(l) && \valid(r); assigns *l, *r;
    ensures *l == \old(*r) && *r == \old(*l); */
void swap(int *l, int *r) { int kept = *l; *l = *r; *r = kept; }

/*@ requires 0 <= n && \valid(a + (0 .. n - 1)); assigns a[0 .. n - 1];
    ensures \forall integer j; 0 <= j < n ==> a[j] == v; */
void fill(int *a, int n, int v) {
  /*@ loop invariant 0 <= i <= n && \forall integer j; 0 <= j < i ==> a[j] == v;
      loop assigns i, a[0 .. n - 1]; */
  for (int i = 0; i < n; i++) a[i] = v;
}

/*@ assigns \nothing; ensures -2 <= \result <= 2; ensures -2 <= v <= 2 ==> \result == v; */
int clamp(int v) { return v < -2 ? -2 : v > 2 ? 2 : v; }

static void put(int *to, int v) { *to = v; }
static int next(void) { g = (g + 1) % 3; return g; }
static struct s turned(struct s one) { one.w[0] = one.w[1]; return one; }
