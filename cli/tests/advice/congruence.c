// COMMAND annotate
// WRITES % 4 == 0
//@ assigns \nothing;
int more(void);
//@ ensures \result != 10;
int padded(void) {
  int size = 0;
  while (more())
    size += more() ? 4 : 12;
  return size;
}
