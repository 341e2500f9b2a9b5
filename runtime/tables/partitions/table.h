/* The table that is in the making: its entries, and a hash table of their places. */
#ifndef CC_PARTITIONS_TABLE_H
#define CC_PARTITIONS_TABLE_H

#include <string.h>

#include "tables/partitions/nodes.h"

typedef struct {
    uint32_t tag, place; /* Part of an entry's hash, and its place from 1. */
} cc_cell;

typedef struct {
    cc_heap *heap;
    bool by_cost; /* Whether entries of different costs stay apart. */
    CC_LIST(cc_partial) entries;
    CC_LIST(cc_cell) cells;
} cc_draft;

static inline uint64_t cc_hash_of(const cc_draft *self, cc_partial entry) {
    uint64_t hash = (uint64_t)entry.key * 0x9e3779b97f4a7c15 + (uint64_t)(entry.key >> 64);
    if (self->by_cost) hash += entry.cost * 0x94d049bb133111eb;
    return (hash ^ hash >> 32) * 0xbf58476d1ce4e5b9;
}

/* Where the search for its cell begins. */
static inline const cc_cell *cc_home_of(const cc_draft *self, cc_partial entry) {
    return self->cells.items + (cc_hash_of(self, entry) >> 32 & (self->cells.count - 1));
}

/* The cell of this entry, or the empty one where it belongs. */
static inline cc_cell *cc_cell_of(const cc_draft *self, cc_partial entry) {
    const uint64_t hash = cc_hash_of(self, entry);
    for (size_t i = hash >> 32;; i++) {
        cc_cell *cell = self->cells.items + (i & (self->cells.count - 1));
        if (!cell->place) return cell->tag = (uint32_t)(hash >> 8), cell;
        if (cell->tag != (uint32_t)(hash >> 8)) continue;
        const cc_partial *other = self->entries.items + cell->place - 1;
        if (other->key == entry.key && (!self->by_cost || other->cost == entry.cost)) return cell;
    }
}

/* Index the entries anew, with room for `count` of them. */
static inline void cc_make_room(cc_draft *self, size_t count) {
    if (count > UINT32_MAX / 8) cc_fail(self->heap, CC_OUT_OF_MEMORY);
    self->cells.count = (size_t)4 << (63 - __builtin_clzll(count | 1));
    CC_RESERVE(self->heap, self->cells, self->cells.count);
    memset(self->cells.items, 0, self->cells.count * sizeof(cc_cell));
    for (uint32_t i = 0; i < self->entries.count; i++)
        cc_cell_of(self, self->entries.items[i])->place = i + 1;
}

/* The place of the entry with this key. If there was none, it is this one. */
static inline size_t cc_place_of(cc_draft *self, cc_partial entry) {
    cc_cell *cell = cc_cell_of(self, entry);
    if (cell->place) return cell->place - 1;
    CC_PUSH(self->heap, self->entries, entry);
    cell->place = (uint32_t)self->entries.count;
    if (2 * self->entries.count > self->cells.count) cc_make_room(self, 2 * self->entries.count);
    return self->entries.count - 1;
}

#endif
