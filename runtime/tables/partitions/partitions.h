/* Tables with an entry for each way in which a bag's vertices can have states, lie in components of
 * the subgraphs, and use up the quotas. There are far more of those than the kernels have states.
 * But each has a cost of its own, so weights make no difference, and they can be counted. */
#ifndef CC_PARTITIONS_H
#define CC_PARTITIONS_H

#include "tables/partitions/pruner.h"

/* Returns the number of rows, but sets none unless solutions are counted. `pruner` may be NULL. */
size_t cc_inquire(cc_heap *heap, const cc_partition_problem *problem, const cc_pruner *pruner,
                  cc_inquiry *inquiry);

#endif
