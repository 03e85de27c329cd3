// A stack of bounded depth.

#define STACK_CAPACITY 64

typedef struct {
  int depth;
  int items[STACK_CAPACITY];
} stack;

//@ predicate well_formed(stack *s) = \valid(s) && 0 <= s->depth <= STACK_CAPACITY;

/*@ requires \valid(s);
    assigns s->depth;
    ensures well_formed(s) && s->depth == 0; */
void stack_clear(stack *s) {
  s->depth = 0;
}

/*@ requires well_formed(s);
    assigns s->depth, s->items[s->depth];
    behavior full:
      assumes s->depth == STACK_CAPACITY;
      assigns \nothing;
      ensures \result == 0;
    behavior has_room:
      assumes s->depth < STACK_CAPACITY;
      ensures \result == 1;
      ensures s->depth == \old(s->depth) + 1;
      ensures s->items[s->depth - 1] == value;
    complete behaviors;
    disjoint behaviors; */
int stack_push(stack *s, int value) {
  if (s->depth == STACK_CAPACITY)
    return 0;
  s->items[s->depth++] = value;
  return 1;
}

/*@ requires well_formed(s) && s->depth > 0;
    assigns s->depth;
    ensures s->depth == \old(s->depth) - 1;
    ensures \result == s->items[s->depth]; */
int stack_pop(stack *s) {
  return s->items[--s->depth];
}

/*@ requires well_formed(s) && s->depth >= 2;
    assigns s->depth, s->items[s->depth - 2 .. s->depth - 1];
    ensures s->depth == \old(s->depth);
    ensures s->items[s->depth - 1] == \old(s->items[s->depth - 2]);
    ensures s->items[s->depth - 2] == \old(s->items[s->depth - 1]); */
void stack_exchange(stack *s) {
  int top = stack_pop(s);
  int second = stack_pop(s);
  stack_push(s, top);
  stack_push(s, second);
}
