// The middle one of three values, built from a minimum and a maximum.

/*@ assigns \nothing;
    ensures \result == \min(x, y); */
static int smaller(int x, int y) {
  return x < y ? x : y;
}

/*@ assigns \nothing;
    ensures \result == \max(x, y); */
static int larger(int x, int y) {
  return x < y ? y : x;
}

/*@ assigns \nothing;
    behavior first:
      assumes b <= a <= c || c <= a <= b;
      ensures \result == a;
    behavior second:
      assumes a <= b <= c || c <= b <= a;
      ensures \result == b;
    behavior third:
      assumes a <= c <= b || b <= c <= a;
      ensures \result == c;
    complete behaviors; */
int median_of_three(int a, int b, int c) {
  int low = smaller(a, b);
  int high = larger(a, b);
  return larger(low, smaller(high, c));
}
