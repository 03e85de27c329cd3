// The bytes of unions, bit-fields and packed structs, and the types in which bit-fields compute.
#include <stdio.h>

struct flags { unsigned low : 3; int : 2; int middle : 9; _Bool on : 1; unsigned whole : 32; long far : 20; };
struct __attribute__((packed)) header { char kind; int size; short part : 5; unsigned rest : 30; };
#pragma pack(push, 2)
struct even { char c; long l; };
#pragma pack(pop)
struct tagged { int tag; union { float real; unsigned bits; struct { char a, b; }; }; int last; };

static struct flags flags = { 9, -200, 4, 1, -1 };
static struct header header = { 'B', 0x01020304, -2, 0x2aaaaaaa };
static struct even even = { 1, -2 };
static struct tagged elided = { 1, 2.5f, 3 }, chosen = { .bits = -1, .b = 7, 9 };
static union { char small; long large; } first = { -1 };

static void dump(const void *object, size_t size) {
  for (const unsigned char *byte = object; size--; byte++) printf("%02x", *byte);
  puts("");
}
#define DUMP(object) dump(&object, sizeof object)

int main(void) {
  DUMP(flags), DUMP(header), DUMP(even), DUMP(elided), DUMP(chosen), DUMP(first);
  printf("%d %d %d\n", flags.low - 2 < 0, flags.whole - 2 < 0, -flags.low / 2);
  printf("%d ", flags.low = 15);
  printf("%d ", flags.low++ - 8 < 0);
  printf("%d ", --flags.low);
  printf("%d ", flags.low /= -2);
  printf("%d ", flags.middle += 500);
  printf("%d\n", flags.on += 1);
  header.rest >>= 1, header.size++, elided.bits ^= 1u << 31;
  printf("%x %x %d %g\n", header.rest, header.size, header.part, elided.real);
}
