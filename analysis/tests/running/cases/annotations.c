#include <stdlib.h>

struct pair { char tag; int value; };
int total = 4, spare;

/*@ logic integer sum{L}(int *a, integer n) = n <= 0 ? 0 : sum(a, n - 1) + a[n - 1];
    predicate sorted(int *a, integer n) = \forall integer i, j; 0 <= i < j < n ==> a[i] <= a[j];
    predicate kept{A, B}(int *p) = \at(*p, A) == \at(*p, B);
    logic integer endless(integer n) = endless(n + 1);
    axiomatic Hidden { logic integer hidden(integer n); } */

/*@ requires \valid(a + (0 .. n - 1)) && \separated(a + (0 .. n - 1), &total);
    requires n < 3; // broken
    assigns a[0 .. n - 1], total;
    ensures \forall integer i; 0 <= i < n ==> a[i] == \old(a[i]) + 1;
    ensures total == \old(total) + sum(a, n) && \result == n;
    ensures kept{Pre, Post}(a); // broken
*/
int increment(int *a, int n) {
  int i = 0;
  /*@ loop invariant total == \at(total, Pre) + sum(a, i);
      loop invariant n == \at(n, LoopEntry) - i;
      loop invariant i < 3; // broken
      loop assigns i, n, total, a[0 .. i - 1];
      loop variant n; */
  for (; n > 0; n--, i++)
    total += ++a[i];
  return i;
}

/*@ assigns *p; // broken
*/
void strays(int *p) { int own[1]; own[0] = *p = spare = 1; }

/*@ behavior none: assumes p == \null; ensures \result == 0;
    behavior some: assumes *p > 0 && p != \null; ensures \result == \old(*p); */
int take(int *p) { int value = p ? *p : 0; free(p); return value; }

int main(void) {
  int a[3] = {1, 2, 3}, unset, *heap = malloc(sizeof *heap);
  increment(a, 3);
  strays(heap);
  take(0), take(heap);
  //@ assert sorted(&a[0], 3) && \exists integer i; 0 <= i < 3 && a[i] == 4;
  //@ assert \at(total, Init) == 4 && total * 4294967296 * 4294967296 > 0;
  //@ assert !\valid(heap) && !\valid(&a[0] + (1 .. 3)) && !\separated(&a[1], &a[0 .. 2]);
  //@ assert \forall unsigned char c; c < 256;
  //@ assert \forall integer i; 0 <= i && i + 1 < 3 ==> a[i] < a[i + 1];
  struct pair p = {1, 2}, q;
  q.tag = 1, q.value = 2;
  //@ assert p == q && \let r = p; r.value == 2;
  //@ assert \exists integer i; 0 <= i < 3 && a[i] == 5; // broken
  //@ assert \forall integer i; i * i != 9; // broken
  //@ assert \forall integer i; i * i >= 0; // undecided
  //@ assert \exists integer i; i == i * 1000 - 999000; // undecided
  //@ assert hidden(1) == 1; // undecided
  //@ assert hidden(1) == 1 || total > 0;
  //@ assert endless(0) == 0; // undecided
  //@ assert a[3] == 0; // undecided
  //@ assert unset == 0; // undecided
}
