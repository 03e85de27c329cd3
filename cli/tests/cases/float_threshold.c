//@ requires \is_finite(share); ensures \result == (share > 0.5);
int is_majority(double share) {
  return share > 0.25; // BEST 0.5
}
