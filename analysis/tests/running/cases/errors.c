// A run goes on after each of these, with the values that the assertions state.
#include <assert.h>
#include <limits.h>
#include <stdlib.h>

struct box { int items[2]; int after; };

static int forgets(int x) { if (x) return 1; }
static int *escapes(void) { int gone = 5, *p = &gone; return p; }
static int pair(int a, int b) { return a + b; }

int main(int argc, char **argv) {
  int sum, big = INT_MAX, a[3], grid[2][2] = {{1, 2}, {3, 4}};
  for (int i = 0; i < 3; i++)
    sum += i; // error: `sum` is read before it is set
  assert(sum == 3);
  struct box box;
  assert(box.items[1] == 0); // error: `box.items[1]` is read before it is set
  for (int i = 0; i < 2; i++) {
    int fresh;
    if (i == 0) fresh = 1;
    sum = fresh; // error: `fresh` is read before it is set
  }
  int *heap = malloc(2 * sizeof *heap);
  sum = heap[1]; // error: allocated memory is read before it is set

  assert(big + 1 == INT_MIN); // error: 2147483647 + 1 overflows `int`
  long wide = LONG_MIN;
  wide = -wide; // error: 0 - -9223372036854775808 overflows `long`
  assert(1 << (argc + 30) == 2); // error: shift of `int` by 33 bits
  sum = -argc << 1; // error: left shift of the negative number -3
  sum = big << 1; // error: 2147483647 << 1 overflows `int`
  sum = argc * 1e10; // error: 3e10 does not fit in `int`

  a[argc] = 7; // error: index 3 is out of the bounds of `a`, whose length is 3
  int *end = &a[3];
  assert(*end == 7); // error: read past the end of `a`, which has 12 bytes
  heap[-1] = 0; // error: write before the start of allocated memory
  assert(grid[0][argc] == 4); // error: index 3 is out of the bounds of a row of `grid`, whose length is 2
  box.items[argc - 1] = 8; // error: index 2 is out of the bounds of `items`, whose length is 2
  assert(box.after == 8);
  wide = end - heap; // error: pointers into different objects are subtracted

  heap[0] = 6;
  free(heap);
  assert(heap[0] == 6); // error: allocated memory is read after it is freed
  sum = *escapes(); // error: `gone` is read after its lifetime has ended
  const int fixed = 1;
  *(int *)&fixed = 2; // error: `fixed` is written, but is constant

  forgets(0);
  sum = forgets(0); // error: the result of `forgets` is used, but it returns none
  assert(((int (*)(int))pair)(4) == 4); // error: `pair` is called with too few arguments
  sum = sum++ + 1; // error: a variable is changed and used again with no sequence point between
  int empty[argc - 3]; // error: an array has the length 0
  int some[argc];
  some[argc] = 1; // error: index 3 is out of the bounds of `some`, whose length is 3
}
