#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct triple { long a, b, c; };

static double sum(const char *kinds, ...) {
  va_list list, copy;
  va_start(list, kinds);
  va_copy(copy, list);
  double total = va_arg(copy, int);
  for (; *kinds; kinds++) {
    if (*kinds == 'i') total += va_arg(list, int);
    if (*kinds == 'd') total += va_arg(list, double);
    if (*kinds == 'L') total += va_arg(list, long double);
    if (*kinds == 't') total += va_arg(list, struct triple).c;
  }
  va_end(copy);
  va_end(list);
  return total;
}

static void say(const char *format, ...) {
  va_list list;
  va_start(list, format);
  vprintf(format, list);
  va_end(list);
}

static int descending(const void *a, const void *b) { return *(const int *)b - *(const int *)a; }
static long double third(long double x) { return x / 3; }
old_style(c, x) char c; float x; { return c + x; }

int main(void) {
  int numbers[] = {2, 9, 4};
  qsort(numbers, 3, sizeof *numbers, descending);
  size_t (*length)(const char *) = strlen;
  say("%g %d %zu %s\n", sum("idLt", 1, 2.5f, 3.0L, (struct triple){1, 2, 30}), numbers[0], length("four"), "end");
  printf("%.20Lf %d\n", -third(1), old_style(300, 2.5));
}
