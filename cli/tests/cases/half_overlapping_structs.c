// Only structs that overlap in part would break it.
// CAUSE undetermined
struct buffer { int length; int room; };

/*@ requires \valid(a) && \valid(b) && a != b && 0 <= n < 1000; ensures a->length == n; */
void resize(struct buffer *a, struct buffer *b, int n) {
  a->length = n;
  b->room = n * 2;
}
