// Compound literals, `_Generic`, variadic definitions, built-in functions and GNU's extensions.
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define MAX(a, b) ({ __auto_type x_ = (a); typeof(b) y_ = (b); x_ > y_ ? x_ : y_; })
#define KIND(x) _Generic(x, char: 1, signed char: 2, long: 3, long long: 4, float: 5, char *: 6, default: 0)

struct pair { int key; double weight; };
static int later(int);
static int (*const table[])(int) = { later, &later, 0 };
static struct { const char *name; size_t (*measure)(const char *); } command = { "length", strlen };
static int *primes = (int[]){ 2, 3, 5 };
static struct pair origin = (struct pair){ 1, 0.25 };
static const double pi = acos(-1), tau = 2 * pi;
static int million = 1e6, letters = strlen("ab\0c"), sized[(int)1e2];
static signed char marks[2][6] = { [0 ... 1][1 ... 3] = -1, 7 };
static int calls;

static int later(int x) { return calls++, x + 1; }

static double weigh(int count, ...) {
  va_list list, again;
  va_start(list, count);
  va_copy(again, list);
  double sum = va_arg(again, int);
  while (count--) {
    sum += va_arg(list, int);
    sum *= va_arg(list, double);
    sum += va_arg(list, struct pair).weight;
  }
  va_end(list), va_end(again);
  return sum;
}

static int first_even(const int *values) {
  for (;; values++) values += ({ if (*values % 2 == 0) return *values; 0; });
}

int main(void) {
  int n = 3, most = MAX(n++, 2.5);
  printf("%d %d %d\n", most, n, first_even((const int[]){ 1, 3, 8 }));
  int kept = later(1) ?: 9, replaced = later(-1) ?: 9;
  printf("%d %d %d\n", kept, replaced, calls);
  printf("%d%d%d%d", KIND((char)1), KIND((signed char)1), KIND(1L), KIND(1L + 1LL));
  printf("%d%d%d\n", KIND(1.f * n), KIND("a"), KIND('a'));

  for (int i = 0; i < 2; i++) {
    struct pair *fresh = &(struct pair){ .weight = i };
    fresh->key += 5;
    printf("%d %g\n", fresh->key, fresh->weight);
  }
  printf("%d %d %zu\n", (*table[0])(1), (**table[1])(table[2] == 0), command.measure(command.name));
  printf("%d %g %a %d %d %zu\n", ++primes[2], origin.weight, tau, million, letters, sizeof sized);
  for (int i = 0; i < 12; i++) printf("%d ", marks[i / 6][i % 6]);
  const int start = 4;
  static int counter = start * 2;
  printf("%d %g\n", counter, weigh(2, 'a', 1.5f, origin, (short)-2, 2., (struct pair){ 0, 8 }));

  double zero = 0, values[] = { 1 / zero, -HUGE_VAL, NAN, -zero, 1e-310, -2 };
  for (double *x = values; x < values + 6; x++) {
    printf("%d %d %d %d ", !!isnan(*x), isinf(*x), !!isfinite(*x), !!isnormal(*x));
    printf("%d %d %d\n", fpclassify(*x), !!signbit(*x), isless(*x, 1));
  }
  printf("%d %d %d\n", __builtin_popcountll(-1ULL << n), __builtin_clz(n), __builtin_abs(-n));

  char text[] = "bytes";
  void *cursor = text;
  cursor++, cursor += 2;
  printf("%s %td %zu\n", (char *)(cursor - 1), cursor - (void *)text, sizeof *text + sizeof(void));
}
