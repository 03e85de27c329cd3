// COMMAND annotate
// WRITES ==>
//@ ensures \result == (laps < 0 ? 0 : laps);
int run(int laps) {
  int done = 0;
  while (done < laps)
    done++;
  return done;
}
