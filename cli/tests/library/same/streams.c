/* Lines, bytes and records, from standard input and from a file that the run writes. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

char *gets(char *);

static void say(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vprintf(format, arguments);
  va_end(arguments);
}

static int ask(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int count = vscanf(format, arguments);
  va_end(arguments);
  return count;
}

int main(void) {
  FILE *file = fopen("missing", "r");
  say("%d %d\n", file == NULL, errno == ENOENT);
  file = fopen("lines", "w");
  fprintf(file, "first line\n%d\n\n%0200d\nlast", 12, 3);
  say("%ld %d", ftell(file), getc(file));
  say(" %d\n", ferror(file));
  fclose(file);
  file = fopen("lines", "a");
  fputs(" words", file);
  fclose(file);

  char text[32], *line = NULL;
  size_t size = 0;
  int number;
  say("%d\n", getchar());
  freopen("lines", "r", stdin);
  say("[%s]", fgets(text, 6, stdin));
  say("[%s]", fgets(text, 1, stdin));
  say("[%s]", gets(text));
  ungetc('7', stdin);
  ask("%d", &number);
  say("%d %d\n", number, getchar_unlocked());
  for (long length; (length = getline(&line, &size, stdin)) >= 0;) say("%ld %d %s|", length, feof(stdin), line);
  say("%d %d %d\n", gets(text) == NULL, scanf("%d", &number), ungetc(EOF, stdin));

  fseek(stdin, -5, SEEK_END);
  say("%d ", feof(stdin));
  say("%zu %.4s\n", fread(text, 2, 9, stdin), text);
  say(" %d\n", puts("x"));
  say(" %d\n", putchar(256 + 'y'));
  say(" %zu\n", fwrite("abcd", 2, 2, stdout));
  fprintf(stderr, "this is no part of the output\n");
  say("%d\n", remove("lines"));
  freopen("elsewhere", "w", stdout);
  puts("nor is this");
}
