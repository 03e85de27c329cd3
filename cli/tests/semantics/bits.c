// Masks, shifts and products that wrap.
#include <stdint.h>

static uint64_t count_ones(uint64_t x) { // proved
  x = x - ((x >> 1) & 0x5555555555555555u);
  x = (x & 0x3333333333333333u) + ((x >> 2) & 0x3333333333333333u);
  x = (x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fu;
  return (x * 0x0101010101010101u) >> 56;
}

//@ ensures \result < 64;
uint64_t never_all_ones(uint64_t x) { return count_ones(x); } // failed

//@ ensures \result == x;
uint64_t joins_masks(uint64_t x) { return (x & 0x5555555555555555u) | (x & 0xaaaaaaaaaaaaaaaau); } // proved

//@ ensures (\result & 1) == ((x ^ (x >> 33)) & 1);
uint64_t mixes(uint64_t x) { x ^= x >> 33; return x * 0xff51afd7ed558ccdu; } // proved

//@ ensures (\result & 1) == ((x ^ (x >> 33)) & 1);
uint64_t mixes_evenly(uint64_t x) { x ^= x >> 33; return x * 0xff51afd7ed558cccu; } // failed
