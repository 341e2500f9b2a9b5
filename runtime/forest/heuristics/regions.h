/* Local search works on one region of a graph at a time. Each tree outside the region becomes one
 * vertex that must stay, so paths are short and everything lies in the cache, however large the
 * graph is. A region is a graph with a solution again, so it can have regions of its own. */
#ifndef CC_REGIONS_H
#define CC_REGIONS_H

#include "graphs/graph.h"

typedef struct {
    cc_graph graph; /* Its lists need not be sorted. */
    uint8_t *taken;
    const uint8_t *frozen; /* The vertices that stay as they are. */
    bool connected;        /* Whether the taken vertices are, and must stay so. */
} cc_region;

/* It changes region->taken to another solution, which counts only if it is no heavier. */
typedef void cc_improver(cc_heap *heap, const cc_region *region, void *context);

typedef struct {
    cc_heap *heap;
    const cc_region *whole;
    int32_t *members; /* Of the latest region, and then one vertex for each tree that it touches. */
    int32_t *places, *leaders;
    uint8_t *visited; /* Whether the vertex is frozen, or some region of this pass has held it. */
    int32_t left;     /* How many are not. */
    cc_arena arena;
} cc_regions;

cc_regions cc_regions_of(cc_heap *heap, const cc_region *whole);
void cc_regions_free(cc_regions *self);

/* Begin a pass, in which no two regions overlap. */
void cc_regions_begin(cc_regions *self);

/* Improve up to `wanted` vertices, breadth first from *next or the unvisited ones after it. */
void cc_improve_region(cc_regions *self, int32_t *next, int32_t wanted, cc_improver *improver,
                       void *context);

/* About what it costs to set up one region. */
static inline double cc_region_work(const cc_region *whole) {
    return 4.0 * whole->graph.starts[whole->graph.size];
}

#endif
