/* Solving components of a core without branching: by a Russian-doll search, matroid parity, or by
 * tables of partitions. A solution within `limit` is applied to the reducer by taking its vertices.
 */
#ifndef CC_HANDOFF_H
#define CC_HANDOFF_H

#include "forest/api.h"
#include "forest/relaxation/relaxation.h"

typedef enum { CC_DECLINED, CC_NO_SOLUTION, CC_SOLVED } cc_handoff_result;

/* All components but the largest. `scratch` is two arrays with an entry for each vertex. */
cc_handoff_result cc_hand_to_dolls(cc_reducer *reducer, int32_t *const *scratch, cc_cost limit);

/* It declines unless the free vertices weigh the same, and have degree 3 at most. */
cc_handoff_result cc_hand_to_parity(cc_reducer *reducer, uint64_t *random, cc_cost limit);

/* The relaxation's prices prune the tables, and the report has their elimination order. It declines
 * after about `work`. */
cc_handoff_result cc_hand_to_partitions(cc_relaxation *relaxation, cc_branch_report *report,
                                        cc_cost limit, double work);

#endif
