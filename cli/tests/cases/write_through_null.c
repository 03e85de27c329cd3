// The one run that would break it crashes first.
// CAUSE undetermined
/*@ ensures \result == 1; */
int set(int *p) {
  *p = 1;
  return p != 0;
}
