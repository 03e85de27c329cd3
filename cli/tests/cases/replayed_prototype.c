// The replay needs what `fetch` returns and writes, and a list that no clause says is valid.
struct node { struct node *next; long value; };
int calls;

/*@ assigns calls, out[0 .. 1];
    ensures calls == \old(calls) + 1 && out[1] == 7 && 3 <= \result <= 4; */
int fetch(int *out);

/*@ requires list->next->value == 5 && calls == 2; ensures \result != 19; */
long total(struct node *list) {
  int pair[2];
  int first = fetch(pair);
  return first + pair[1] + calls + list->next->value;
}
