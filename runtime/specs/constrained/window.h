/* A window under constraints: some *free* vertices, and the neighbours that they can affect. Those
 * keep their choices, and are *tied* to each other as far as edges outside link them. */
#ifndef CC_SPECS_CONSTRAINED_WINDOW_H
#define CC_SPECS_CONSTRAINED_WINDOW_H

#include "specs/incidence.h"

enum { CC_UNSEEN = -1, CC_QUIET = -2 };

/* Between two members. Its number is one of the graph's edges, unless it is a tie. */
typedef struct {
    int32_t ends[2], number;
    uint8_t tie;
} cc_window_edge;

typedef struct {
    cc_heap *heap;
    const cc_linked_search *search;
    const cc_arcs *arcs;
    uint64_t random;
    double heat;
    int32_t counts[8]; /* Of the vertices that make each choice. */

    /* The free members come first. A neighbour that is quiet is no member. */
    CC_LIST(int32_t) members, quiet, queue;
    int32_t free_count;
    CC_LIST(cc_window_edge) edges;
    /* By vertex. */
    int32_t *places; /* Its number among the members, CC_UNSEEN or CC_QUIET. */
    uint8_t *states; /* Of a neighbour, without its edges to free vertices. */
    int32_t *labels; /* -1 between searches. */
} cc_linked_window;

/* Set the members, the edges and the states, for up to `size` free vertices. */
void cc_cut_out_window(cc_linked_window *self, int32_t centre, int32_t size);

#endif
