#ifndef CC_LAYOUT_H
#define CC_LAYOUT_H

#include "graph.h"

/* See cc_find_layout. */
void cc_search_layout(cc_heap *heap, const cc_graph *graph, int max_classes, double moves,
                      uint64_t seed, int32_t *tree);

#endif
