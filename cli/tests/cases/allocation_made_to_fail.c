// OPTIONS --rte
#include <stdlib.h>
//@ requires 0 < n < 100; ensures \result == \null || \valid(\result + (0 .. n));
char *text_of(int n) {
  char *made = malloc(n); // BEST n + 1 NEVER -n
  return made;
}
