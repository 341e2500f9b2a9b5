/* A partition of some places into the components that they lie in. Each place has five bits: 0 if
 * it is empty, and otherwise one more than the lowest place of its component. A vertex's place is
 * its slot, and if it needs a second one, that lies a fixed distance higher. */
#ifndef CC_PARTITIONS_KEY_H
#define CC_PARTITIONS_KEY_H

#include "base/api.h"

enum { CC_PLACES = 25 };

/* An entry's key is a partition, and above that, a counter for each quota. */
typedef unsigned __int128 cc_key_bits;

/* One word holds twelve places, and is faster. */
#ifdef CC_NARROW
typedef uint64_t cc_partition;
#else
typedef cc_key_bits cc_partition;
#endif

/* The lowest bit of each place. */
#define CC_LOW_BITS ((((cc_partition)1 << 8 * sizeof(cc_partition) / 5 * 5) - 1) / 31)

static inline int cc_component_at(cc_partition key, int place) {
    return (int)(key >> 5 * place) & 31;
}

/* The lowest bit of each place in a component. */
static inline cc_partition cc_places_of(cc_partition key, int component) {
    const cc_partition other = key ^ CC_LOW_BITS * (unsigned)component;
    return ~(((other & CC_LOW_BITS * 15) + CC_LOW_BITS * 15) | other) >> 4 & CC_LOW_BITS;
}

static inline int cc_lowest_place(cc_partition places) {
    const uint64_t low = (uint64_t)places;
    return (low ? __builtin_ctzll(low) : 64 + __builtin_ctzll(places >> 32 >> 32)) / 5;
}

/* The place must be empty. */
static inline cc_partition cc_with_new_component(cc_partition key, int place) {
    return key | (cc_partition)(place + 1) << 5 * place;
}

/* False if that ends its component. */
static inline bool cc_remove_place(cc_partition *key, int place) {
    const bool leads = cc_component_at(*key, place) == place + 1;
    *key &= ~((cc_partition)31 << 5 * place);
    if (!leads) return true;
    const cc_partition rest = cc_places_of(*key, place + 1);
    if (rest) *key += rest * (unsigned)(cc_lowest_place(rest) - place);
    return rest;
}

/* False if that closes a cycle. Neither place may be empty. */
static inline bool cc_link_places(cc_partition *key, int place, int other) {
    const int a = cc_component_at(*key, place), b = cc_component_at(*key, other);
    *key -= cc_places_of(*key, a > b ? a : b) * (unsigned)(a > b ? a - b : b - a);
    return a != b;
}

#endif
