struct bytes { int length; char data[16]; };

// With no step, nothing is ever written out of place. NEVER += 0
/*@ requires \valid(b) && 0 <= b->length <= 16;
    ensures \forall integer k; 0 <= k < b->length ==> b->data[k] == 0; */
void wipe(struct bytes *b) {
  /*@ loop invariant 0 <= i <= b->length;
      loop invariant \forall integer k; 0 <= k < i ==> b->data[k] == 0;
      loop assigns i, b->data[0 .. 15]; */
  for (int i = 0; i < b->length; i++)
    b->data[i] = 1; // BEST 0
}
