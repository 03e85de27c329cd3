/* Seeded choices, so that both runs of a program see the same cases. */
#include <stdint.h>
#include <stdlib.h>

#ifndef CASES
#define CASES 3000
#endif
#define COUNT(array) (sizeof(array) / sizeof *(array))
#define PICK(array) (array)[below(COUNT(array))]

static uint64_t draw(void) {
  static uint64_t state = 12;
  uint64_t z = state += 0x9e3779b97f4a7c15;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
  z = (z ^ z >> 27) * 0x94d049bb133111eb;
  return z ^ z >> 31;
}

static unsigned below(unsigned bound) { return draw() % bound; }

/* Of any magnitude. */
static int64_t integer(void) {
  int64_t bits = draw();
  return bits >> below(64);
}
