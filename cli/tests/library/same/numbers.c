/* Numbers from random texts, and the rest of stdlib.h. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include "draw.h"

static void convert(void) {
  static const char *pieces[] = {"0", "1", "5", "9", "007", "9223372036854775808", "-", "+", " ", ".",
                                 "e", "e-", "e30", "0x", "p", "F", "z", "inf", "INITY", "nan", "()"};
  static const int bases[] = {0, 2, 8, 10, 10, 16, 36};
  char text[160] = "", *end;
  for (int count = below(7); count > 0; count--) strcat(text, PICK(pieces));
  int base = PICK(bases);
  printf("`%s` in base %d:", text, base);
#define SHOW(type, format, call) { \
    errno = 0; type value = call; int error = errno; \
    printf(" " format " %d %d", value, (int)(end - text), error); }
  SHOW(long, "%ld", strtol(text, &end, base))
  SHOW(unsigned long, "%lu", strtoul(text, &end, base))
  SHOW(float, "%a", strtof(text, &end))
  SHOW(double, "%a", strtod(text, &end))
  SHOW(long double, "%La", strtold(text, &end))
  putchar('\n');
}

struct item { int key, order; char ballast[40]; };

static int by_tens(const void *a, const void *b) { return *(const int *)a / 10 - *(const int *)b / 10; }
static int never_less(const void *a, const void *b) { return *(const int *)a > *(const int *)b; }
static int never_equal(const void *a, const void *b) { return *(const int *)a < *(const int *)b ? -1 : 1; }

static void sort(int (*compare)(const void *, const void *)) {
  struct item items[20];
  int numbers[20], count = below(20), key = below(50);
  for (int i = 0; i < count; i++) numbers[i] = items[i].key = below(50), items[i].order = i;
  qsort(numbers, count, sizeof *numbers, compare);
  qsort(items, count, sizeof *items, compare);
  for (int i = 0; i < count; i++) printf("%d/%d ", numbers[i], items[i].order);
  int *found = bsearch(&key, numbers, count, sizeof *numbers, compare);
  printf("%ld\n", found ? found - numbers : -1);
}

static void first(void) { puts("registered first"); }
static void second(void) { puts("registered second"); }

int main(void) {
  for (int i = 0; i < CASES / 3; i++) convert();
  for (int i = 0; i < 30; i++) sort(by_tens), sort(never_less), sort(never_equal);
  for (int i = 0; i < 400; i++) {
    if (i % 40 == 39) srand(i < 40 ? 0 : draw());
    printf("%d\n", rand());
  }
  for (int i = 0; i < 100; i++) {
    unsigned long x = integer() | 16;
    printf("%d %d %d %d %d %d %d %x\n", __builtin_popcountll(x), __builtin_clz(x), __builtin_clzl(x),
           __builtin_ctz(x), __builtin_ffs(x - 16), __builtin_ffsll(x), __builtin_parity(x),
           __builtin_bswap32(x));
  }
  div_t parts = div(-7, 2);
  lldiv_t wide = lldiv(1LL << 40, -7);
  printf("%d %d %lld %lld %d %ld\n", parts.quot, parts.rem, wide.quot, wide.rem, abs(-3), labs(-4));
  printf("%d %lld %g\n", atoi("  -12x"), atoll("123456789012"), atof("1e3"));

  int *grown = calloc(2, sizeof *grown);
  grown[1] = 5;
  grown = realloc(grown, 4000);
  printf("%d %d %d", grown[0], grown[1], malloc((size_t)1 << 62) == NULL);
  puts(strerror(errno));
  atexit(first);
  atexit(second);
  exit(3);
}
