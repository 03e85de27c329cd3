/* Random directives, each with an argument of its type. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include "draw.h"

static double real(void) {
  static const double edges[] = {0, -0.0, 0.5, 1.5, 2.5, 0.05, 9.5, 99999.5, 0.0001, 0.00001, 1e15,
                                 DBL_MAX, DBL_MIN, DBL_MIN / 8, INFINITY, -INFINITY, NAN, -NAN};
  union { uint64_t bits; double value; } any = {draw()};
  double whole = integer();
  switch (below(5)) {
  case 0: return PICK(edges);
  case 1: return isnan(any.value) ? 1 : any.value;
  case 2: return whole / (1 << below(12));
  default: return whole / 1000;
  }
}

static void one(void) {
  static const char *lengths[] = {"hh", "h", "", "", "l", "ll", "j", "z", "t", "L", "q"};
  static const char *texts[] = {"", "a", "hello, world", "caf\xe9"};
  char format[40] = "%", *end = format + 1, conversion = "diuoxXcspfFeEgGaAfeg"[below(20)];
  for (int flags = below(4); flags > 0; flags--) *end++ = "-+ #0'I"[below(7)];
  if (below(2)) end += sprintf(end, "%u", 1 + below(30));
  if (below(2)) end += below(8) ? sprintf(end, ".%u", below(below(4) ? 8 : 40)) : sprintf(end, ".");
  int is_integer = strchr("diuoxX", conversion) != 0, is_real = strchr("fFeEgGaA", conversion) != 0;
  const char *length = is_integer ? PICK(lengths) : is_real && !below(3) ? "L" : "";
  sprintf(end, "%s%c|", length, conversion);
  printf("%s ", format);

  int written;
  if (conversion == 's') written = printf(format, PICK(texts));
  else if (conversion == 'c') written = printf(format, 32 + below(200));
  else if (conversion == 'p') written = printf(format, (void *)(uintptr_t)below(below(2) ? 1 : 99999));
  else if (is_real && *length) written = printf(format, below(2) ? real() : real() / 3.0L);
  else if (is_real) written = printf(format, real());
  else if (*length && *length != 'h') written = printf(format, integer());
  else written = printf(format, (int)integer());
  printf(" %d\n", written);
}

int main(void) {
  for (int i = 0; i < CASES; i++) one();

  char buffer[8];
  int count;
  signed char small;
  printf("%*d|%-*d|%*d|%.*f|%.*f|%%|%5%\n", 4, 1, 4, 2, -4, 3, 2, 0.125, -1, 0.125);
  printf("%2$s %1$*3$d %2$s\n", 7, "x", 3);
  printf("abc%n%lc%ls%hhn\n", &count, 'w', (int[]){'i', 'd', 'e', 0}, &small);
  printf("%d %d %I64d|%.3s\n", count, small, 5, (char[]){'a', 'b', 'c'});
  printf("%Le %Lg %La\n", LDBL_MAX, LDBL_MIN / 4, LDBL_MIN / 4);
  count = snprintf(buffer, sizeof buffer, "%d", 1234567890);
  printf("%d %s %d\n", count, buffer, snprintf(NULL, 0, "%5s", "x"));
}
