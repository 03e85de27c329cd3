#include <stdio.h>
//@ ensures \result == x;
int echo(int x) {
  int r = x;
  if (x > 0) {
    puts("positive");
    r = 0;
  }
  return r; // BEST x
}
