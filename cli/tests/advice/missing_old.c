// FIRST malformed
// WRITES ensures *left == \old(*right);
// WRITES ensures *right == \old(*left);
/*@ requires \separated(left, right);
    assigns *left, *right;
    ensures *left == *right;
    ensures *right == *left; */
void trade(int *left, int *right) {
  int held = *left;
  *left = *right;
  *right = held;
}
