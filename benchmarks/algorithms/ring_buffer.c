// A first-in, first-out queue in a circular array.

enum { SLOTS = 16 };

struct ring {
  int head;
  int length;
  int slot[SLOTS];
};

/*@ predicate well_formed(struct ring *r) = 0 <= r->head < SLOTS && 0 <= r->length <= SLOTS;

    // The k-th oldest element.
    logic integer queued(struct ring *r, integer k) = r->slot[(r->head + k) % SLOTS];
*/

/*@ requires 0 <= position < 2 * SLOTS;
    assigns \nothing;
    ensures \result == position % SLOTS; */
static int wrap(int position) {
  return position < SLOTS ? position : position - SLOTS;
}

/*@ requires \valid(r) && well_formed(r) && r->length < SLOTS;
    assigns r->length, r->slot[(r->head + r->length) % SLOTS];
    ensures well_formed(r) && r->length == \old(r->length) + 1;
    ensures queued(r, r->length - 1) == value;
    ensures \forall integer k; 0 <= k < r->length - 1 ==> queued(r, k) == \old(queued(r, k)); */
void ring_put(struct ring *r, int value) {
  int tail = wrap(r->head + r->length);
  r->slot[tail] = value;
  r->length++;
}

/*@ requires \valid(r) && well_formed(r) && r->length > 0;
    assigns r->head, r->length;
    ensures well_formed(r) && r->length == \old(r->length) - 1;
    ensures r->head == (\old(r->head) + 1) % SLOTS;
    ensures \result == \old(queued(r, 0)); */
int ring_take(struct ring *r) {
  int oldest = r->slot[r->head];
  r->head = wrap(r->head + 1);
  r->length--;
  return oldest;
}
