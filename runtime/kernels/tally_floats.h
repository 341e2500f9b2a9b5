/* The ring of tally.h, with numbers in floating point. They say how many primes an exact count
 * needs, and how to draw a solution. A double would overflow, so a number has 24 bits for its
 * exponent above 40 bits of digits, the first of which is 1. None is zero. */

#ifndef NUMBER_ONE
#include <math.h>

enum { DIGITS = 40 };
#define NUMBER_ONE ((uint64_t)1 << (DIGITS - 1))
#define DIGITS_OF(a) ((a) & (2 * NUMBER_ONE - 1))
#define RING_FIELDS 0x7f, 8, .magnitude = magnitude

/* The digits may have one bit too many. */
static inline uint64_t number_of(uint64_t exponent, uint64_t digits) {
    const int excess = (int)(digits >> DIGITS);
    return (exponent + excess) << DIGITS | digits >> excess;
}

static inline uint64_t add_numbers(uint64_t a, uint64_t b, cc_modulus modulus) {
    const uint64_t high = CC_MAX(a, b), low = CC_MIN(a, b),
                   apart = (high >> DIGITS) - (low >> DIGITS);
    return number_of(high >> DIGITS, DIGITS_OF(high) + (DIGITS_OF(low) >> CC_MIN(apart, DIGITS)));
}

static inline uint64_t multiply_numbers(uint64_t a, uint64_t b, cc_modulus modulus) {
    return number_of((a >> DIGITS) + (b >> DIGITS),
                     (unsigned __int128)DIGITS_OF(a) * DIGITS_OF(b) >> (DIGITS - 1));
}

static double magnitude(const char *entry) {
    uint64_t number;
    memcpy(&number, entry + 8, sizeof number);
    return (double)(number >> DIGITS) + log2((double)DIGITS_OF(number) / NUMBER_ONE);
}
#endif

#include "kernels/tally.h"
