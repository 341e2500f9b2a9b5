/* The ring of tally.h, with numbers modulo a prime below 2^62. */

#ifndef NUMBER_ONE
#define NUMBER_ONE modulus.one
#define RING_FIELDS 0x7f, 8

static inline uint64_t add_numbers(uint64_t a, uint64_t b, cc_modulus modulus) {
    return CC_MIN(a + b, a + b - modulus.prime);
}

static inline uint64_t multiply_numbers(uint64_t a, uint64_t b, cc_modulus modulus) {
    const unsigned __int128 product = (unsigned __int128)a * b;
    const uint64_t multiple = (uint64_t)product * modulus.inverse;
    const uint64_t rest = (product - (unsigned __int128)multiple * modulus.prime) >> 64;
    return CC_MIN(rest, rest + modulus.prime);
}
#endif

#include "kernels/tally.h"
