/* What the rest of the graph must add to the cost of an entry in a table of partitions. The dual
 * bounds the vertices that no table has dealt with. Tables that are finished elsewhere know better
 * about their own. */
#ifndef CC_RELAXATION_COMPLETION_H
#define CC_RELAXATION_COMPLETION_H

#include "forest/relaxation/dual.h"
#include "graphs/graph.h"
#include "tables/partitions/pruner.h"

/* Without `dual.evaluate`, it only foresees the cycles that edges within a bag will close.
 * `summaries` counts the finished tables that have improved the bound. */
cc_pruner cc_forest_pruner(cc_heap *heap, const cc_graph *graph, cc_dual dual, double *summaries);

#endif
