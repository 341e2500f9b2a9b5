/* Solving part of a core exactly, by tables, a Russian-doll search or matroid parity. Once
 * branching has made a part narrow or small, or left it no degree above 3, that is far cheaper than
 * to branch on. */
#ifndef CC_HANDOFF_H
#define CC_HANDOFF_H

#include "kernels/algebra.h"
#include "forest/api.h"
#include "forest/relaxation/relaxation.h"

typedef struct {
    const cc_algebra *algebra;
    uint64_t random;
    cc_branch_report *report; /* Counts the draws, and says how many are allowed. */
} cc_handoff;

typedef enum { CC_DECLINED, CC_NO_SOLUTION, CC_SOLVED } cc_handoff_result;

/* Solve the vertices with a nonzero `part`, which must be whole components, unless that takes more
 * than about `work`. A solution within `limit` is applied to the reducer by taking its vertices. */
cc_handoff_result cc_hand_off(cc_handoff *self, cc_reducer *reducer, const uint8_t *part,
                              cc_cost limit, double work);

/* The same for the relaxation's whole core, by tables of partitions that its prices prune. `order`
 * is an elimination order of the original graph. */
cc_handoff_result cc_hand_to_partitions(cc_handoff *self, cc_relaxation *relaxation,
                                        const int32_t *order, cc_cost limit, double work);

#endif
