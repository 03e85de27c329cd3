// FIRST auxiliary
/*@ requires n >= 0;
    assigns \nothing; */
int skip_zeros(const int *a, int n) {
  int i = 0;
  while (i < n && a[i] == 0)
    i++;
  return i;
}

/*@ requires size >= 0;
    ensures 0 <= \result <= size; */
int significant(const int *digits, int size) { return size - skip_zeros(digits, size); }
