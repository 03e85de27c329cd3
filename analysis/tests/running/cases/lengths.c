// Variable-length arrays keep the length that they had where their type was declared.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long trace(int, int (*)[*]);
static long trace(int n, int matrix[n][n]) {
  long sum = 0;
  for (int rows = n; rows--; n = 0) sum += matrix[rows][rows];
  return sum + sizeof *matrix;
}

static int depth(int n) {
  int row[n], grid[2][n];
  row[n - 1] = grid[1][n - 1] = n;
  int below = n > 1 ? depth(n - 1) : 0;
  return below + row[n - 1] * grid[1][n - 1] + sizeof grid;
}

int main(void) {
  int n = 3, square[n][n], fixed[2][2] = { 1, 2, 3, 4 };
  for (int i = 0; i < 9; i++) square[i / 3][i % 3] = i;
  printf("%ld %ld %d\n", trace(n, square), trace(2, fixed), depth(4));

  typedef short row[n++];
  row one, two[n];
  char copy[strlen("four") + 1], after[sizeof copy * 2];
  n = 5;
  printf("%zu %zu %zu %zu %zu\n", sizeof one, sizeof two, sizeof(row), sizeof after, sizeof(long[n][2]));

  double (*heap)[n] = calloc(4, sizeof *heap), (*last)[n] = heap + 3;
  (*last--)[4] = 1.5;
  ((double (*)[n * 2])heap)[1][0] = 2.5;
  printf("%g %g %td\n", heap[3][4], last[0][0], last - heap);
  free(heap);

  int turn = 1;
again:;
  char grown[turn];
  memset(grown, 'a' + turn, sizeof grown);
  printf("%.*s\n", turn, grown);
  if (++turn < 4) goto again;
}
