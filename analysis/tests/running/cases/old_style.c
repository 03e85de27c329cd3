// What GCC only warns of: no headers, no prototypes, and pointers that change their type unasked.
struct item { int key; char *name };
count, limit = 3;
double scale();

compare(a, b) struct item *a, *b; { return a->key - b->key; }

corner(n, grid) int n; int grid[n][n]; { return grid[n - 1][n - 1]; }

static square(register x, const y) { return x * y; }

report(value, unused) { if (value) return; printf("zero\n"); }

main() {
  struct item *items = malloc(limit * sizeof *items);
  int grid[2][2] = { 1, 2, 3, 4 }, *flat = grid;
  long address = flat;
  unsigned char *text = strdup("a,b");
  for (; count < limit; count++) items[count].key = pow(count - 2, 2);
  qsort(items, limit, sizeof *items, compare);
  printf("%d %d %g %ld\n", items->key, items[2].key, sqrt(16) + fabsf(-1), llround(2.5));
  printf("%d %d %s %g\n", corner(2, grid), ((int *)address)[2], strchr(text, ','), scale(1.5f, 'a'));
  report(square(0, 1)), report(1, 2, 3);
  printf("%lu %d\n", (unsigned long)18446744073709551615, flat == grid);
  free(items), free(text);
}

double scale(x, by) float x; char by; { return x * by; }
