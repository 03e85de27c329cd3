#include <stdio.h>

static int depth(int n) { return n == 0 ? 0 : 1 + depth(n - 1); }

static void duff(char *to, const char *from, int count) {
  int n = (count + 3) / 4;
  switch (count % 4) {
  case 0: do { *to++ = *from++;
  case 3:      *to++ = *from++;
  case 2:      *to++ = *from++;
  case 1:      *to++ = *from++;
          } while (--n > 0);
  }
}

static int jumps(int n) {
  int sum = 0;
  goto inside;
  while (n < 10) {
    int step[2];
    sum += 100;
  inside:
    step[1] = n++;
    sum += step[1];
  }
again:
  if (sum % 7) { sum++; goto again; }
  return sum;
}

static int counted(void) { static int calls = 10; return calls++; }

int main(int argc, char **argv) {
  if (argc > 1) {
    printf("%d %s %d\n", argc, argv[1], argv[argc] == NULL);
    return main(argc - 1, argv + 1);
  }
  char copy[8] = "";
  duff(copy, "abcdefg", 7);
  counted();
  printf("%s %d %d %d\n", copy, depth(100000), jumps(3), counted());
  printf("%d\n", ({ int a = 2, b = a > 1 && (a < 0 || a == 2); a * 10 + b; }));
}
