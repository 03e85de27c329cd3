// FIRST auxiliary
// WRITES ensures *count == \old(*count) + 1;
/*@ requires \valid(count);
    assigns *count; */
void bump(int *count) { *count += 1; }

/*@ requires \valid(total);
    ensures *total == \old(*total) + 2; */
void bump_twice(int *total) {
  bump(total);
  bump(total);
}
