/* Entries in the making, with a hash table of the latest ones. */
#ifndef CC_PARTITIONS_DRAFT_H
#define CC_PARTITIONS_DRAFT_H

#include <string.h>

#include "base/heap.h"
#include "tables/partitions/table.h"

typedef struct {
    cc_heap *heap;
    bool by_cost; /* Whether entries of different costs stay apart. */
    CC_LIST(cc_partial) entries;
    size_t first;            /* Of those that are indexed. */
    CC_LIST(uint32_t) cells; /* An entry's number from 1, or 0. */
    int shift;
} cc_draft;

/* The cell of this entry, or the empty one where it belongs. */
static inline __attribute__((always_inline)) uint32_t *cc_cell_of(const cc_draft *self,
                                                                  cc_partial entry) {
    uint64_t hash = (uint64_t)entry.key + (uint64_t)(entry.key >> 64) * 0x9e3779b97f4a7c15;
    if (self->by_cost) hash += (uint64_t)entry.cost * 0x94d049bb133111eb;
    for (size_t i = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9 >> self->shift;; i++) {
        uint32_t *cell = self->cells.items + (i & (self->cells.count - 1));
        if (!*cell) return cell;
        const cc_partial *other = self->entries.items + *cell - 1;
        if (other->key == entry.key && (!self->by_cost || other->cost == entry.cost)) return cell;
    }
}

/* Index the entries from `first` on, with room for `count` of them. */
static inline void cc_index_from(cc_draft *self, size_t first, size_t count) {
    if (first + count > UINT32_MAX / 8) cc_fail(self->heap, CC_OUT_OF_MEMORY);
    self->first = first, self->shift = __builtin_clzll(count | 1) - 2;
    self->cells.count = (size_t)1 << (64 - self->shift);
    CC_RESERVE(self->heap, self->cells, self->cells.count);
    memset(self->cells.items, 0, self->cells.count * sizeof(uint32_t));
    for (size_t i = first; i < self->entries.count; i++)
        *cc_cell_of(self, self->entries.items[i]) = (uint32_t)i + 1;
}

/* The number of the entry with this key. If there was none, it is this one. */
static inline __attribute__((always_inline)) size_t cc_number_of(cc_draft *self, cc_partial entry) {
    uint32_t *cell = cc_cell_of(self, entry);
    if (*cell) return *cell - 1;
    CC_PUSH(self->heap, self->entries, entry);
    *cell = (uint32_t)self->entries.count;
    const size_t count = self->entries.count - self->first;
    if (3 * count > self->cells.count) cc_index_from(self, self->first, count);
    return self->entries.count - 1;
}

#endif
