/* Making a solution minimal. From the set of all vertices, that is also the first solution of
 * every run. */
#ifndef CC_MINIMAL_H
#define CC_MINIMAL_H

#include "graphs/graph.h"

/* Keep every taken vertex that closes no cycle, first those with few edges for their weight. */
void cc_make_minimal(cc_heap *heap, const cc_graph *graph, uint8_t *taken);

#endif
