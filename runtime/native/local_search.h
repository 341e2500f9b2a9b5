#ifndef CC_LOCAL_SEARCH_H
#define CC_LOCAL_SEARCH_H

#include "graph.h"

/* See cc_local_search. */
void cc_search_locally(cc_heap *heap, const cc_graph *graph, double work, uint64_t seed,
                       cc_cost goal, uint8_t *taken);

#endif
