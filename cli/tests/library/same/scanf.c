/* Random directives on random texts: what is stored, what is returned, and how much is read. */
#include <stdio.h>
#include <string.h>
#include "draw.h"

static void one(void) {
  static const char *pieces[] = {"0", "1", "7", "9", "42", "-", "+", " ", "\n", ".", "e", "E-", "0x",
                                 "p", "f", "A", "inf", "inity", "nan", "(", "(nil)", "%", ",", "]"};
  static const char *conversions[] = {"ld", "li", "lu", "lo", "lx", "p", "f", "lf", "lg", "La", "s",
                                      "c", "[0-9]", "[^ ,]", "[]1-]", "[9-0e]", "[^]\n]"};
  static const char *before[] = {"", "", "", "", " ", "-", "%%", "%*c", "%*d", "1 "};
  char text[64] = "", format[40], width[4] = "", rest[64] = "";
  for (int count = below(7); count > 0; count--) strcat(text, PICK(pieces));
  if (!below(3)) sprintf(width, "%u", 1 + below(5));
  const char *prefix = PICK(before), *conversion = PICK(conversions);
  sprintf(format, "%s%%%s%s%%n", prefix, width, conversion);

  FILE *file = fopen("scratch", "w+");
  fputs(text, file);
  rewind(file);
  union { unsigned char bytes[64]; long double aligned; } stored = {{0}};
  int taken = -1, result = fscanf(file, format, &stored, &taken), at_end = feof(file);
  fread(rest, 1, sizeof rest - 1, file);
  fclose(file);
  for (char *at = text; *at; at++) *at = *at == '\n' ? '$' : *at;
  printf("%s on %s: %d %d %d %zu ", format, text, result, taken, at_end, strlen(rest));
  for (int i = 0; i < 10; i++) printf("%02x", stored.bytes[i]);
  putchar('\n');
}

int main(void) {
  for (int i = 0; i < CASES; i++) one();

  signed char tiny;
  short small;
  unsigned natural;
  int first, second;
  char *word;
  int count = sscanf("-5 -300 -1 12 abc", "%hhd %hd %u %I64d %ms", &tiny, &small, &natural, &first, &word);
  printf("%d: %d %d %u %d %s\n", count, tiny, small, natural, first, word);
  count = sscanf("1:2", "%2$d:%1$d", &first, &second);
  printf("%d: %d %d\n", count, first, second);
}
