/* Whole numbers of any length, as words from the lowest up. */
#ifndef CC_PARTITIONS_NUMBERS_H
#define CC_PARTITIONS_NUMBERS_H

#include <math.h>

#include "base/api.h"

typedef struct {
    const uint64_t *words;
    size_t length;
} cc_number;

/* The sum must have room. */
static inline void cc_add_product(uint64_t *sum, cc_number a, cc_number b) {
    for (size_t i = 0; i < b.length; i++) {
        unsigned __int128 carry = 0;
        for (size_t j = 0; j < a.length || carry; j++, carry >>= 64) {
            carry += sum[i + j] + (j < a.length ? (unsigned __int128)a.words[j] * b.words[i] : 0);
            sum[i + j] = (uint64_t)carry;
        }
    }
}

/* Without leading zeros. It must not be zero. */
static inline cc_number cc_trimmed(cc_number number) {
    while (!number.words[number.length - 1]) number.length--;
    return number;
}

/* The binary logarithm. */
static inline double cc_magnitude(cc_number number) {
    const size_t top = cc_trimmed(number).length - 1;
    return 64.0 * top +
           log2((double)number.words[top] + (top ? 0x1p-64 * (double)number.words[top - 1] : 0));
}

#endif
