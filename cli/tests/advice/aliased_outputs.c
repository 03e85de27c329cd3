// FIRST precondition
// WRITES requires \separated(hour, minute);
/*@ requires time >= 0;
    ensures *hour * 60 + *minute == time; */
void split(int time, int *hour, int *minute) {
  *hour = time / 60;
  *minute = time % 60;
}
