/* Costs are exact integers, wide enough for weights that were decimals with many digits. */
#ifndef CC_COST_H
#define CC_COST_H

#include "base/api.h"

typedef __int128 cc_cost;

/* Larger than any total weight, and small enough to add to itself. */
#define CC_INFINITE ((cc_cost)1 << 124)

#define CC_MIN(a, b) ((a) < (b) ? (a) : (b))
#define CC_MAX(a, b) ((a) > (b) ? (a) : (b))

/* Over the numbers of the bits that are set. */
#define CC_EACH_BIT(set, i)                                                                        \
    for (uint64_t i##_rest = (set), i; i##_rest && (i = __builtin_ctzll(i##_rest), true);          \
         i##_rest &= i##_rest - 1)

/* Without a flag that would exclude old processors, the builtin is a library call. */
static inline int cc_popcount(uint64_t bits) {
    bits -= bits >> 1 & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
    return (int)(((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

static inline cc_cost cc_load_cost(const uint64_t *words) {
    return (cc_cost)((unsigned __int128)words[1] << 64 | words[0]);
}

static inline void cc_store_cost(uint64_t *words, cc_cost cost) {
    words[0] = (uint64_t)cost;
    words[1] = (uint64_t)(cost >> 64);
}

#endif
