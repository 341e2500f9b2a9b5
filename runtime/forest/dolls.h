/* A Russian-doll search for the heaviest induced forest, after Östergård's for cliques. It suits
 * small dense graphs, where forests are small and the relaxation is dear and weak. */
#ifndef CC_DOLLS_H
#define CC_DOLLS_H

#include "graphs/graph.h"

/* Whether the graph is small enough, and so are the forests that leave a solution within `limit`.
 */
bool cc_suits_dolls(const cc_heap *heap, const cc_graph *graph, cc_cost limit);

/* Write a lightest solution, if one is within `limit`. */
bool cc_open_dolls(cc_heap *heap, const cc_graph *graph, cc_cost limit, uint8_t *taken);

#endif
