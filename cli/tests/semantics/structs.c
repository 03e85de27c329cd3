#include <stddef.h>
#include <string.h>

struct queue { int head, tail; };
struct meter { int total; };
struct wrapper { int tag; struct queue inner; };
struct window { int slots[2]; };

//@ requires a != b; ensures a->head == 1;
void other_field(struct queue *a, struct queue *b) { a->head = 1; b->tail = 2; } // proved
//@ ensures q->head == 1;
void other_struct(struct queue *q, struct meter *m) { q->head = 1; m->total = 2; } // proved
//@ ensures a->head == 1;
void same_field(struct queue *a, struct queue *b) { a->head = 1; b->head = 2; } // failed
//@ requires \valid(w) && \valid(q); ensures w->inner.head == 1;
void nested_struct(struct wrapper *w, struct queue *q) { w->inner.head = 1; q->head = 2; } // failed
//@ requires \valid(a) && \valid(b) && a != b; ensures a->slots[1] == 1;
void arrays_in_structs(struct window *a, struct window *b) { a->slots[1] = 1; b->slots[0] = 2; } // proved
//@ requires \valid(a) && \valid(b) && a != b; ensures \separated(a, b);
void distinct_is_separated(struct queue *a, struct queue *b) {} // proved
//@ ensures \result == 1;
int linked_fields(struct queue **all) { all[0]->head = 1; all[1]->tail = 2; return all[0]->head; } // proved
//@ ensures \result == (c ? 1 : \old(q->head));
int field_after_a_join(struct queue *q, struct meter *m, int c) { m->total = 5; if (c) q->head = 1; return q->head; } // proved
//@ ensures \result == \old(q->head);
int join_keeps_a_write(struct queue *q, struct meter *m, int c) { if (c) q->head = 1; else m->total = 5; return q->head; } // failed
//@ ensures \result == 1;
int plain_write_between(struct queue *q, int *p) { q->head = 1; q->tail = 2; *p = 3; return q->head; } // failed

struct session { int id; int sent; short mode; short channel; };
//@ ensures \result == 7;
int clears_the_rest_wrongly(void) { // failed
  struct session s = {1, 2, 3, 7};
  memset(&s.sent, 0, sizeof s - offsetof(struct session, sent));
  return s.channel;
}
//@ ensures \result == 1;
int clears_the_rest(void) { // proved
  struct session s = {1, 2, 3, 7};
  memset(&s.sent, 0, sizeof s - offsetof(struct session, sent));
  return s.id + s.sent + s.mode + s.channel;
}
//@ requires \valid(a) && \valid(b) && a != b; assigns a->sent;
void copies_past_a_member(struct session *a, struct session *b) { memcpy(&a->sent, &b->sent, 8); } // failed
//@ requires \valid(a) && \valid(b) && a != b; assigns a->sent, a->mode, a->channel; ensures a->channel == b->channel;
void copies_three_members(struct session *a, struct session *b) { memcpy(&a->sent, &b->sent, 8); } // proved
//@ ensures \result == 3;
int clears_through_a_pointer(void) { struct session s = {1, 2, 3, 7}; int *p = &s.sent; memset(p, 0, 8); return s.mode; } // failed
void wipe(void *start, size_t size);
//@ ensures \result == 3;
int prototype_wipes_the_rest(void) { struct session s = {1, 2, 3, 7}; wipe(&s.sent, 8); return s.mode; } // failed

struct flags { unsigned ready : 1, level : 3; int delta : 4; int rest; };
//@ assigns f->level; ensures f->level == (n & 7) && f->ready == \old(f->ready);
void sets_bits(struct flags *f, unsigned n) { f->level = n; } // proved
//@ assigns f->level;
void sets_other_bits(struct flags *f) { f->ready = 1; } // failed
//@ ensures \result == -7;
int bits_wrap(void) { struct flags f = {.delta = 7}; f.delta += 2; return f.delta; } // proved
//@ ensures \result <= 7;
int bits_are_narrow(struct flags f) { return f.level; } // proved
//@ ensures f->ready == \old(f->ready);
void loop_writes_bits(struct flags *f, int n) { while (n-- > 0) f->ready = 1; } // failed

struct __attribute__((packed)) header { char kind; int length; };
//@ ensures \result == 5 + 0x34;
int packed(void) { struct header h = {1, 0x1234}; return sizeof h + ((char *)&h)[1]; } // proved

//@ ensures \result == {\old(*q) \with .tail = 4};
struct queue with_field(struct queue *q) { struct queue r = *q; r.tail = 4; return r; } // proved
//@ ensures *w == {\old(*w) \with .slots[1] = 4};
void with_element(struct window *w) { w->slots[1] = 4; } // proved
//@ ensures *w == {\old(*w) \with .slots[0] = 4};
void with_another_element(struct window *w) { w->slots[1] = 4; } // failed

static void blank(void *start, size_t size) { memset(start, 0, size); } // failed
//@ ensures \result == 3;
int helper_clears_past_a_member(void) { struct session s = {1, 2, 3, 7}; blank(&s.sent, 8); return s.mode; } // failed
