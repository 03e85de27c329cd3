// Objects that are reached under another type by a way other than one plain cast.
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct shape { int kind; };
struct disc { struct shape base; int radius; };
struct tile { struct shape base; int side; };
//@ requires \valid(d); ensures \result == 0;
int through_a_common_header(struct disc *d) { // failed
  d->radius = 0;
  struct shape *s = &d->base;
  ((struct tile *)s)->side = 1;
  return d->radius;
}

struct animal { int legs; };
struct bird { struct animal base; int wings, age; };
//@ ensures a->wings == 2;
void an_upcast_keeps_fields_apart(struct bird *a, struct bird *b) { // proved
  a->wings = 2;
  ((struct animal *)b)->legs = 2;
  b->age = 1;
}

struct core { int value; };
struct shell { int padding; struct core core; };
//@ ensures \result == 0;
int cast_to_a_later_member(struct shell *s) { s->padding = 0; ((struct core *)s)->value = 1; return s->padding; } // failed

struct corner { int x, y; };
struct box { struct corner origin; int width, height; };
//@ ensures \result == 0;
int step_past_the_first_member(struct box *b) { b->width = 0; ((struct corner *)b)[1].x = 1; return b->width; } // failed

union halves { unsigned whole; unsigned short half[2]; };
//@ assigns *w, *h; ensures \result == 0;
unsigned handed_two_members(unsigned *w, unsigned short *h) { *w = 0; *h = 1; return *w; } // failed
//@ ensures \result == 0;
unsigned handed_a_union_and_a_member(union halves *u, unsigned short *h) { u->whole = 0; *h = 1; return u->whole; } // failed
unsigned hands_them_over(void) { // proved
  union halves u;
  return handed_two_members(&u.whole, u.half) ^ handed_a_union_and_a_member(&u, u.half);
}

static void hand_back(void **to, void *from) { *to = from; } // proved
//@ ensures \result == 0;
long retyped_by_an_out_parameter(void) { long x = 0; unsigned char *p; hand_back((void **)&p, &x); *p = 1; return x; } // failed
//@ ensures \result == 0;
int retyped_by_memcpy(void) { int x = 0, *p = &x; char *q; memcpy(&q, &p, sizeof q); *q = 1; return x; } // failed
struct to_short { unsigned short *p; };
struct to_char { signed char *p; };
//@ ensures \result == 0;
int retyped_in_a_struct(void) { unsigned short x = 0; struct to_short s = {&x}; *((struct to_char *)&s)->p = 1; return x; } // failed

struct couple { int first, second; };
//@ ensures \result == 0;
int one_struct_at_two_offsets(char *bytes) { // failed
  struct couple *p = (struct couple *)(bytes + 4), *q = (struct couple *)bytes;
  p->first = 0, q->second = 1;
  return p->first;
}

struct counted { int count; int items[]; };
struct stored { struct counted head; int room[4]; };
//@ ensures \result == 0;
int flexible_member_over_its_room(struct stored *s) { s->room[0] = 0; s->head.items[0] = 1; return s->room[0]; } // failed

struct mixed_up { int a[2]; short b; double c; };
//@ requires \valid(m); ensures \result == 0;
int memset_from_a_kept_member(struct mixed_up *m) { m->c = 0; int *p = m->a; memset(p, 1, sizeof *m); return m->c != 0; } // failed
//@ requires \valid(m); ensures m->b == 0;
void memset_from_an_element(struct mixed_up *m) { memset(&m->a[1], 0, sizeof(int) + sizeof(short)); } // proved
//@ requires n <= 8 && \valid(d + (0 .. 1)); ensures n >= 4 ==> d[0] == 0;
void memset_of_some_bytes(int *d, size_t n) { memset(d, 0, n); } // proved
//@ requires 0 <= n && \valid(d + (0 .. n - 1)); ensures \forall integer i; 0 <= i < n ==> d[i] == 0;
void memset_of_a_named_size(int *d, int n) { size_t size = n * sizeof *d; memset(d, 0, size); } // proved

struct cleared { int own; };
struct reused { int other; };
//@ ensures \result == 0;
int retyped_by_the_result_of_memset(void) { struct cleared x; struct reused *q = memset(&x, 0, sizeof x); q->other = 1; return x.own; } // failed

static char numbers[4] = "1,2";
void cuts_at_the_end_pointer(void) { char *end; strtol(numbers, &end, 10); *end = 0; } // proved
//@ ensures \result == ',';
int reads_what_was_cut(void) { return numbers[1]; } // failed

//@ ensures \result == 0;
int an_address_is_aligned(void) { int x; return (uintptr_t)&x % 4; } // proved, assumes: different integers
//@ ensures \result == 0;
int that_of_a_character_is_not(void) { char x[4]; return (uintptr_t)x % 4; } // failed

static void *allocate_or_abort(size_t size) { void *made = malloc(size); if (!made) abort(); return made; } // proved
struct buffer { int used; };
struct account { int balance; };
//@ ensures b->used == 1;
void keeps_apart_what_one_wrapper_made(struct buffer *b, struct account *a) { b->used = 1, a->balance = 2; } // proved
void makes_both(void) { keeps_apart_what_one_wrapper_made(allocate_or_abort(4), allocate_or_abort(4)); } // proved

struct move { int dx, dy; };
union event { struct move move; int key; };
//@ ensures a->dx == 1;
void a_union_elsewhere_changes_nothing(struct move *a, struct move *b) { a->dx = 1, b->dy = 2; } // proved

static int copied_days[3] = {31, 28, 31};
static const int *days_table(void) { return copied_days; } // proved
//@ requires 0 <= i < 3; ensures \result > 0;
int a_table_that_is_only_read(int i) { int own[3]; memcpy(own, copied_days, sizeof own); return own[i] + days_table()[i]; } // proved

static void *clears_and_allocates(void *old) { *(unsigned char *)old = 5; return malloc(4); } // proved
//@ ensures \result == 1;
int a_wrapper_that_does_more(void) { int x = 1; free(clears_and_allocates(&x)); return x; } // failed
