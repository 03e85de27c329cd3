#include <stddef.h>
#include <stdint.h>
#include <string.h>

//@ ensures \result == 0x78;
int byte_of_an_int(void) { int x = 0x12345678; return *(char *)&x; } // proved
//@ ensures *p == 0;
void byte_changes_an_int(int *p) { *p = 0; ((char *)p)[1] = 1; } // failed
//@ assigns *p; ensures *p == 256;
void byte_sets_an_int(int *p) { *p = 0; ((char *)p)[1] = 1; } // proved
//@ ensures \result == 4294967295;
unsigned other_sign(void) { int x = -1; return *(unsigned *)&x; } // proved
//@ ensures \result == 0x05040302;
uint32_t misaligned(void) { unsigned char b[6] = {1, 2, 3, 4, 5, 6}; return *(uint32_t *)(b + 1); } // proved
//@ requires \valid_read(b + (0 .. 1)); ensures \result == b[0] + 256 * b[1];
uint16_t copies_into_a_number(const unsigned char *b) { uint16_t n; memcpy(&n, b, 2); return n; } // proved
//@ ensures \separated(p, (char *)p);
void cast_is_not_separated(int *p) {} // failed

//@ requires \valid((long *)p); assigns *(long *)p; ensures *(long *)p == 3;
void through_void(void *p) { *(long *)p = 3; } // proved
//@ ensures \result == 3;
long passes_as_void(void) { long x = 0; through_void(&x); return x; } // proved
//@ ensures \result == p + 2;
int *steps_by_bytes(int *p) { void *v = p; return v + 8; } // proved
//@ ensures \result == p;
void *round_trip(void *p) { return (long *)p; } // proved

/*@ requires \valid((unsigned char *)p + (0 .. n - 1)); assigns ((unsigned char *)p)[0 .. n - 1];
    ensures \forall integer k; 0 <= k < n ==> ((unsigned char *)p)[k] == 0; */
void zero_bytes(void *p, size_t n) { // proved
  unsigned char *b = p;
  /*@ loop invariant i <= n && \forall integer k; 0 <= k < i ==> b[k] == 0; loop assigns i, b[0 .. n - 1]; */
  for (size_t i = 0; i < n; i++) b[i] = 0;
}
//@ ensures \result == 0;
int zeroes_a_short(void) { short x = 5; zero_bytes(&x, sizeof x); return x; } // proved
//@ ensures \result == 5;
int keeps_a_short(void) { short x = 5; zero_bytes(&x, sizeof x); return x; } // failed

struct link { struct link *next; };
struct item { long key; struct link link; };
//@ ensures \result == it->key;
long container(struct item *it) { struct link *l = &it->link; return ((struct item *)((char *)l - offsetof(struct item, link)))->key; } // proved
struct shape { int kind; };
struct circle { struct shape base; int radius; };
//@ ensures \result == 2;
int downcast(void) { struct circle c = {{1}, 2}; struct shape *s = (struct shape *)&c; return ((struct circle *)s)->radius; } // proved
struct left { int x; };
struct right { int y; };
//@ ensures \result == 1;
int same_layout(struct left *l) { l->x = 1; ((struct right *)l)->y = 2; return l->x; } // failed

//@ ensures \result == 4;
int through_an_integer(void) { int x = 4; uintptr_t a = (uintptr_t)&x; return *(int *)a; } // proved
//@ ensures \result == 4;
int integer_leads_anywhere(uintptr_t a) { int x = 4, *p = &x; *(int *)a = 5; return *p; } // failed
//@ ensures \result != 0;
uintptr_t address_is_not_zero(void) { static int x; return (uintptr_t)&x; } // proved
//@ ensures \result == 7;
int number_in_a_pointer(void) { void *p = (void *)(intptr_t)7; return (int)(intptr_t)p; } // proved

//@ ensures \result == 8 && \offset(p + 1) == \offset(p) + 4;
long measures_blocks(int *p) { int a[2]; /*@ assert \block_length(&a[1]) == 8 && \offset(&a[1]) == 4 && \base_addr(&a[1]) == (char *)&a[0]; */ return sizeof a; } // proved

//@ ensures \result == 1;
int pointer_punned_by_union(void) { // failed
  int whole = 1;
  union { int *wide; char *narrow; } both = {&whole};
  *both.narrow = 2;
  return whole;
}
