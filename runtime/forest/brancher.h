/* Branching as other C code uses it. Python's calls are in api.h. */
#ifndef CC_BRANCHER_H
#define CC_BRANCHER_H

#include "base/cost.h"
#include "base/heap.h"
#include "forest/api.h"

/* Write ever lighter solutions within `limit` to `solution`, for about `work`. Returns whether the
 * search came to its end, which is no proof: matroid parity may err, and nothing counts that. */
bool cc_branch_within(cc_heap *heap, const cc_instance *instance, uint64_t seed, cc_cost limit,
                      double work, uint8_t *solution);

#endif
