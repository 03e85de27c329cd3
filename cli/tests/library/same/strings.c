/* string.h on random texts, and ctype.h on every character. */
#define _GNU_SOURCE
#undef __NO_CTYPE /* Faultline defines it, which turns off glibc's macros. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include "draw.h"

static char a[200], b[8];

static void fill(char *text, int length) {
  for (int i = 0; i < length; i++) text[i] = "aabbA, \xe9"[below(8)];
  text[length] = 0;
}

static long at(const void *found) { return found ? (const char *)found - a : -1; }
static int sign(int order) { return (order > 0) - (order < 0); }

static void one(void) {
  fill(a, below(below(4) ? 8 : 100));
  fill(b, below(4));
  size_t n = below(6);
  printf("`%s` `%s` %zu: %zu %zu", a, b, n, strlen(a), strnlen(a, n));
  printf(" %d %d %d %d %d", sign(strcmp(a, b)), sign(strncmp(a, b, n)), sign(strcasecmp(a, b)),
         sign(strncasecmp(a, b, n)), sign(memcmp(a, b, n)));
  printf(" %ld %ld %ld %ld", at(strchr(a, *b)), at(strrchr(a, *b)), at(memchr(a, *b, n)), at(memrchr(a, *b, n)));
  printf(" %ld %ld %ld", at(strstr(a, b)), at(strcasestr(a, b)), at(strpbrk(a, b)));
  printf(" %zu %zu", strspn(a, b), strcspn(a, b));

  char copy[220], *rest = strdup(a), *saved;
  memset(copy, '#', sizeof copy);
  strncpy(copy, b, n);
  fwrite(copy, 1, 7, stdout);
  printf(" %s", strncat(strcat(strcpy(copy, b), a), b, n));
  memmove(copy + 1, copy, n);
  printf(" %.4s %s", copy, strndup(a, n));
  for (char *it = strtok(strcpy(copy, a), b); it; it = strtok(NULL, b)) printf("[%s]", it);
  for (char *it = strtok_r(strcpy(copy, a), ",", &saved); it; it = strtok_r(NULL, b, &saved)) printf("<%s>", it);
  while (rest) printf("(%s)", strsep(&rest, b));
  putchar('\n');
}

int main(void) {
  for (int i = 0; i < CASES / 6; i++) one();
  for (int c = -128; c < 256; c++) {
#define BOTH(name) printf(" %d %d", name(c), (name)(c))
    BOTH(isalnum), BOTH(isalpha), BOTH(isblank), BOTH(iscntrl), BOTH(isgraph), BOTH(islower);
    BOTH(isprint), BOTH(ispunct), BOTH(isspace), BOTH(isupper), BOTH(isxdigit), BOTH(tolower);
    BOTH(toupper), BOTH(isascii), BOTH(isdigit);
    putchar('\n');
  }
}
