#ifndef CC_COMPONENTS_H
#define CC_COMPONENTS_H

#include "graphs/graph.h"

/* See cc_components. */
void cc_number_components(cc_heap *heap, const cc_graph *graph, int32_t *component);

#endif
