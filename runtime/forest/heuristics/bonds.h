/* Keeping a set of vertices connected while it changes, so that annealing can search among
 * connected solutions. */
#ifndef CC_BONDS_H
#define CC_BONDS_H

#include "graphs/graph.h"

typedef struct {
    const cc_graph *graph;
    uint8_t *inside;
    int32_t *touching; /* Per vertex, its edges into the set. */
    int32_t *sources, *queue, *leaders, *waiting;
} cc_bonds;

cc_bonds cc_bonds_new(cc_heap *heap, cc_arena *arena, const cc_graph *graph, const uint8_t *inside);

/* Put v into the set, or take it out. */
void cc_bonds_set(cc_bonds *self, int32_t v, bool inside);

/* Whether the set is sure to stay connected if v leaves it and the `others` join it. Each of these
 * must touch the rest. The edges that were read are added to `work`. */
bool cc_bonds_survive(cc_bonds *self, int32_t v, const int32_t *others, int32_t count,
                      double *work);

#endif
