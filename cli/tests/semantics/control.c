int total;

//@ ensures \result == 10 && total == \old(total);
int inferred_frame(void) { // proved
  int i = 0, kept = 10;
  while (i < 5) i++;
  return kept;
}

//@ ensures \result == 0;
int loop_forgets(int n) { // failed
  int x = 0;
  while (n--) x = 1;
  return x;
}

//@ ensures \result == 2;
int moving_pointer(int n) { // failed
  int a = 1, b = 2, *p = &a;
  while (n--) { *p = 0; p = &b; }
  return b;
}

void frame_too_small(int n) { // failed
  //@ loop assigns n;
  while (n--) total++;
}

void inner_frame_counts(int n, int m) { // failed
  //@ loop assigns n;
  while (n--) {
    //@ loop assigns m;
    while (m > 0) m--;
  }
}

//@ requires n >= 0; ensures a[n] == \old(a[n]);
void growing_frame(int *a, int n) { // proved
  //@ loop invariant 0 <= i <= n; loop assigns i, a[0 .. i - 1];
  for (int i = 0; i < n; i++) a[i] = 0;
}

void moving_frame(int *a, int n) { // failed
  //@ loop invariant 0 <= i; loop assigns i, a[i - 1];
  for (int i = 0; i < n; i++) a[i] = 0;
}

//@ ensures total == \old(total);
void write_before_break(int n) { // failed
  //@ loop assigns n;
  while (n--) if (n == 3) { total = 0; break; }
}

void continue_keeps_the_invariant(int n) { // failed
  int x = 0;
  //@ loop invariant x == 0;
  while (n--) { x = 1; if (n == 3) continue; x = 0; }
}

void variant_may_end_negative(int n) { // proved
  //@ loop variant n;
  while (n >= 0) n -= 2;
}

void variant_stalls(int n) { // failed
  //@ loop variant n;
  while (n > 0) if (n != 3) n--;
}

//@ ensures \false;
void endless(void) { for (;;); } // proved

//@ terminates \true;
void promises_to_end(int n) { while (n > 0) n--; } // failed

//@ ensures \result == 1;
int body_runs_once(void) { // proved
  int x = 0;
  //@ loop invariant x == 0;
  do x++; while (0);
  return x;
}

//@ ensures \result == (x == 1 ? 3 : x == 2 ? 2 : 4);
int falls_through(int x) { // proved
  int y = 0;
  switch (x) { default: y = 4; break; case 1: y++; case 2: y += 2; }
  return y;
}

//@ ensures \result == 5;
int skips_an_initializer(int x) { // failed
  if (x) goto after;
  int y = 5;
after:
  return y;
}

int jumps_back(int x) { again: if (x--) goto again; return x; } // proved
int jumps_in(int x) { goto inside; while (x) { inside: x--; } return x; } // unsupported

void labels(int x) { // proved
  x = 1;
before:
  x = 2;
  /*@ loop invariant \at(x, LoopEntry) == 2 && \at(x, before) == 1; */
  while (x < 9) { x++; /*@ assert x == \at(x, LoopCurrent) + 1; */ }
}

void label_that_may_be_skipped(int x, int y) { // unsupported
  if (x) goto end;
  y = 1;
set:
  y = 2;
end:
  //@ assert \at(y, set) == 1;
  return;
}

void check_is_not_assumed_later(int n) { // failed
  int x = 0;
  //@ check loop invariant x == 0; loop assigns n, x;
  while (n--) x = 0;
  //@ assert x == 0;
}

void ghost_counts(int n) { // proved
  //@ ghost int turns = 0;
  //@ loop invariant turns == i;
  for (int i = 0; i < n; i++) { /*@ ghost turns++; */ }
}

//@ ensures \result == 0;
int widens_its_own_frame(int n) { // failed
  int a[4] = {0};
  //@ loop assigns n, a[0 .. a[1]];
  while (n--) a[1] = 1;
  return a[1];
}

struct buffer { int length; int *data; };

//@ requires b->length > 0 && \separated(b, b->data + (0 .. b->length - 1), q); ensures *q == \old(*q);
void frame_bounded_by_a_field(struct buffer *b, int *q) { // proved
  /*@ loop invariant 0 <= i <= b->length && b->length == \at(b->length, Pre);
      loop assigns i, b->data[0 .. b->length - 1]; */
  for (int i = 0; i < b->length; i++) b->data[i] = 0;
}

//@ requires b->length > 0 && \separated(b, b->data + (0 .. b->length - 1)); ensures *q == \old(*q);
void frame_bounded_by_a_field_overlaps(struct buffer *b, int *q) { // failed
  /*@ loop invariant 0 <= i <= b->length && b->length == \at(b->length, Pre);
      loop assigns i, b->data[0 .. b->length - 1]; */
  for (int i = 0; i < b->length; i++) b->data[i] = 0;
}

struct pile { int height; int items[8]; };

//@ requires p->height == 0; ensures p->items[7] == \old(p->items[7]);
void frame_grows_with_a_field(struct pile *p) { // proved
  //@ loop invariant 0 <= p->height <= 7; loop assigns p->height, p->items[0 .. p->height - 1];
  while (p->height < 7) { p->items[p->height] = 0; p->height++; }
}
