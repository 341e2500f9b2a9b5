/* Representative sets: of a group's entries, a cheapest basis is all that solving needs. */
#ifndef CC_PARTITIONS_THINNING_H
#define CC_PARTITIONS_THINNING_H

#include "base/heap.h"
#include "tables/partitions/table.h"

typedef struct {
    cc_key_bits kind; /* Only entries of one kind can represent each other. */
    cc_cost cost;
} cc_candidate;

/* It is empty when zeroed, but for the first two fields. */
typedef struct {
    cc_heap *heap;
    cc_key_bits counters; /* Their bits in a key. */
    CC_LIST(cc_candidate) candidates;
    CC_LIST(uint32_t) order, monomials, columns;
    CC_LIST(uint64_t) residues;
    size_t thinned;
} cc_thinner;

/* Mark the entries that cheaper ones represent, if there are `share` times as many as a basis can
 * have. Returns the work. */
double cc_thin(cc_thinner *self, double share, cc_places places, const cc_partial *entries,
               size_t count, bool *is_dropped);

#endif
