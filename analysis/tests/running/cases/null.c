struct node { int value; struct node *next; };
int main(void) {
  struct node last = {1, 0};
  return last.next->next->value; // error: read through a null pointer // ends: crash
}
