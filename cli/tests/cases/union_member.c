struct value { int kind; union { int whole; unsigned char byte; }; };
//@ requires \valid_read(v); ensures \result == v->whole;
int get(const struct value *v) {
  return v->byte; // BEST v->whole
}
