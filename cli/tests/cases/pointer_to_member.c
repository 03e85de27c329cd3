// The run that breaks it has `p` point to `s->count`, after a member of another size.
struct stock { char kind; int count; };

/*@ requires \valid(s) && \valid(p); ensures s->count == 1; */
void reset(struct stock *s, int *p) {
  s->count = 1;
  *p = 0;
}
