// Sorts three variables in place with a network of three comparators.

/*@ requires \valid(p) && \valid(q) && \separated(p, q);
    assigns *p, *q;
    ensures *p == \min(\old(*p), \old(*q));
    ensures *q == \max(\old(*p), \old(*q)); */
static void order_pair(int *p, int *q) {
  if (*p > *q) {
    int saved = *p;
    *p = *q;
    *q = saved;
  }
}

/*@ requires \valid(a) && \valid(b) && \valid(c) && \separated(a, b, c);
    assigns *a, *b, *c;
    ensures least: *a == \old(\min(*a, \min(*b, *c)));
    ensures greatest: *c == \old(\max(*a, \max(*b, *c)));
    ensures same_total: *a + *b + *c == \old(*a + *b + *c); */
void sort_three(int *a, int *b, int *c) {
  order_pair(a, b);
  order_pair(b, c);
  order_pair(a, b);
}
