/* Representative sets: of a group's entries, a cheapest basis is all that solving needs. */
#ifndef CC_PARTITIONS_THINNING_H
#define CC_PARTITIONS_THINNING_H

#include "base/heap.h"
#include "tables/partitions/table.h"

typedef struct {
    cc_key_bits kind; /* Only entries of one kind can represent each other. */
    cc_cost cost;
    uint32_t entry;
} cc_candidate;

/* It is empty when zeroed, but for the first two fields. */
typedef struct {
    cc_heap *heap;
    cc_key_bits counters; /* Their bits in a key. */
    CC_LIST(cc_candidate) candidates;
    CC_LIST(uint32_t) monomials, columns;
    CC_LIST(uint64_t) residues;
    size_t thinned;
} cc_thinner;

/* Mark the entries that cheaper ones represent, if that promises to pay. Returns the work. */
double cc_thin(cc_thinner *self, cc_places places, const cc_partial *entries, size_t count,
               bool *is_dropped);

#endif
