/*@ requires \valid(from) && \valid(to) && \separated(from, to); assigns *to; ensures *to == *from; */
void copy(int *from, int *to) {
  *to = *to;  // LOCATION BEST from
}
