#include <alloca.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

struct pair { char name[3]; long value; };
struct node { struct node *next; int length; short items[]; };
struct flags { unsigned a : 1; int b : 5; unsigned long c : 50; };
union number { float real; unsigned bits; };

static long long mostly_untouched[30000000];
static const char *names[] = {"zero", [3] = "three"};
static int numbers[4] = {1, 2, 3}, *second = &numbers[1];
static double chosen = 1 > 2 || 3 ? 1.5 : 2;

static struct pair swapped(struct pair p) { return (struct pair){{p.name[1], p.name[0]}, -p.value}; }
static int trace(int n, int m[n][n]) { int sum = 0; while (n--) sum += m[n][n]; return sum; }

int main(void) {
  struct pair p = {"ab", 7}, partly, copy;
  partly.value = 3;
  copy = partly;
  p = swapped(swapped(swapped(p)));
  printf("%s %ld %ld %c\n", p.name, p.value, copy.value, swapped(p).name[0]);

  struct node *list = NULL;
  for (int i = 1; i < 4; i++) {
    struct node *node = malloc(offsetof(struct node, items) + i * sizeof(short));
    node->next = list, node->length = i, node->items[i - 1] = -i, list = node;
  }
  for (struct node *next; list; list = next) {
    printf("%d ", list->items[list->length - 1]);
    next = list->next;
    free(list);
  }

  struct flags f = {1, -3, 1ul << 45};
  f.b += 20, f.a++;
  union number u = {.real = -1.5f};
  printf("%d %d %lu %x\n", f.a, f.b, (unsigned long)f.c, u.bits);

  for (int n = 2; n < 5; n++) {
    int m[n][n], (*row)[n] = m + 1;
    for (int i = 0; i < n * n; i++) m[i / n][i % n] = i;
    printf("%d %d %zu %td\n", trace(n, m), (*row)[1], sizeof m, &m[n] - row);
  }

  int *one_based = (int *)alloca(2 * sizeof(int)) - 1, *literal = (int[]){4, 5};
  one_based[1] = one_based[2] = literal[1];
  uintptr_t hidden = (uintptr_t)second ^ 0x5555;
  mostly_untouched[12345] = *(int *)((hidden ^ 0x5555) + sizeof(int));
  printf("%d %lld %lld %s %g\n", one_based[1], mostly_untouched[12345], mostly_untouched[9], names[3], chosen);
}
