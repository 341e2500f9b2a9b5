/* A partition of a bag's kept vertices into the trees that they lie in. Each slot has five bits: 0
 * if its vertex is taken or it is empty, and otherwise one more than the lowest slot of its tree.
 */
#ifndef CC_PARTITIONS_KEY_H
#define CC_PARTITIONS_KEY_H

#include "base/api.h"

enum { CC_PARTITION_SLOTS = 25 };

typedef unsigned __int128 cc_partition __attribute__((aligned(8)));

/* The lowest bit of each slot. */
#define CC_LOW_BITS ((((cc_partition)1 << 5 * CC_PARTITION_SLOTS) - 1) / 31)

static inline int cc_tree_at(cc_partition key, int slot) {
    return (int)(key >> 5 * slot) & 31;
}

static inline cc_partition cc_kept_slots(cc_partition key) {
    return (((key & CC_LOW_BITS * 15) + CC_LOW_BITS * 15) | key) >> 4 & CC_LOW_BITS;
}

static inline cc_partition cc_tree_slots(cc_partition key, int tree) {
    return cc_kept_slots(key ^ CC_LOW_BITS * tree) ^ CC_LOW_BITS;
}

static inline int cc_lowest_slot(cc_partition slots) {
    return ((uint64_t)slots ? __builtin_ctzll((uint64_t)slots)
                            : 64 + __builtin_ctzll(slots >> 64)) /
           5;
}

/* The slot must be empty. */
static inline cc_partition cc_with_new_tree(cc_partition key, int slot) {
    return key | (cc_partition)(slot + 1) << 5 * slot;
}

static inline cc_partition cc_without_slot(cc_partition key, int slot) {
    const bool leads = cc_tree_at(key, slot) == slot + 1;
    key &= ~((cc_partition)31 << 5 * slot);
    const cc_partition rest = leads ? cc_tree_slots(key, slot + 1) : 0;
    return rest ? key + rest * (cc_lowest_slot(rest) - slot) : key;
}

/* Add an edge. False if that closes a cycle. */
static inline bool cc_link_slots(cc_partition *key, int slot, int other) {
    const int a = cc_tree_at(*key, slot), b = cc_tree_at(*key, other);
    if (!a || !b) return true;
    *key -= cc_tree_slots(*key, a > b ? a : b) * (a > b ? a - b : b - a);
    return a != b;
}

#endif
