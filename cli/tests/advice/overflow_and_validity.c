// FIRST precondition
// OPTIONS --rte
// WRITES requires \valid(out);
// WRITES requires price <= 2147483547;
//@ ensures *out == price + 100;
void with_postage(int price, int *out) { *out = price + 100; }
