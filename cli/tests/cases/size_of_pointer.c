// OPTIONS --rte
#include <stdlib.h>
struct node { int value; struct node *next; };
//@ ensures \result == \null || \valid(\result) && \result->next == head;
struct node *push(struct node *head) {
  struct node *made = malloc(sizeof made); // BEST sizeof *made
  if (!made) return 0;
  made->next = head;
  return made;
}
