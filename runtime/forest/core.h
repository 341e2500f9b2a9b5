/* A core is what the reduction rules leave of a graph. Every node of the search edits and
 * renumbers its own, so the structure is made for cheap removal and for cheap copies. */
#ifndef CC_CORE_H
#define CC_CORE_H

#include "graphs/graph.h"

typedef struct {
    int32_t u, v;
    float price; /* The relaxation's. It travels with the edge, to start the next node warm. */
} cc_edge;

/* A multigraph without loops whose vertices are numbered anew. No edge occurs more than twice.
 * A `fixed` vertex must be kept; it stands for a tree of the original graph. */
typedef struct {
    int32_t size, edge_count;
    int32_t *ids; /* In the original graph. */
    uint8_t *fixed;
    cc_edge *edges;
} cc_core;

/* A vertex's flags. A stale one has edges in `added`, so its list is incomplete. */
enum { CC_GONE = 1, CC_QUEUED = 2, CC_STALE = 4 };

/* What the rules may do on the way to the first core, but not in a node of the search: to let one
 * vertex follow another, and to move its weight there. */
typedef struct {
    uint64_t *weights; /* Those of the reducer's original graph. */
    int32_t *leaders;  /* Per original id, the one that it follows, or itself. */
    uint8_t *opposite;
    CC_LIST(int32_t) followers;
} cc_moves;

/* A core with adjacency lists that rules can edit. Each edge has a half-edge at either end. */
typedef struct {
    cc_heap *heap;
    const cc_graph *original;
    int rules; /* A bit for each of CC_EACH_RULE. */
    cc_core core;
    int32_t *starts, *ends, *degrees;
    int32_t *heads, *mates; /* Per half-edge: the other end, or -1 once removed, and its twin. */
    float *prices;
    uint8_t *flags;
    int32_t *queue, queued, *marks;
    CC_LIST(cc_edge) added; /* Edges that are in no list until the next rebuild. */
    size_t edge_capacity;
    int32_t changes; /* Since the last rebuild. */

    int32_t *taken, taken_count; /* Original ids. Rules only ever append. */
    cc_cost taken_weight;
    bool infeasible;
    bool is_hasty,
        has_paused;  /* Whether to stop once a large core shrinks slowly, and if it did. */
    cc_moves *moves; /* Or NULL. */
    /* If solutions must be connected: per original id, whether a solution stays connected if that
     * vertex joins it, and if it leaves it. */
    const bool *may_join, *may_leave;
} cc_reducer;

#define CC_EACH_HALF_EDGE(reducer, v, h)                                                           \
    for (int32_t h = (reducer)->starts[v]; h < (reducer)->ends[v]; h++)

static inline cc_cost cc_core_weight(const cc_reducer *self, int32_t v) {
    return self->core.fixed[v] ? CC_INFINITE : cc_weight(self->original, self->core.ids[v]);
}

/* Room for the graph and all its cores, with the graph itself loaded. */
void cc_reducer_init(cc_reducer *self, cc_heap *heap, const cc_graph *graph, int rules);
void cc_reserve_edges(cc_reducer *self, size_t count);

/* Begin anew on a core that the caller has written to self->core. */
void cc_reducer_reload(cc_reducer *self);

/* Take and fix vertices of the graph that has just been loaded. */
void cc_reducer_decide(cc_reducer *self, const uint8_t *taken, const uint8_t *fixed);

void cc_take_vertex(cc_reducer *self, int32_t v);
void cc_fix_vertex(cc_reducer *self, int32_t v);
void cc_remove_vertex(cc_reducer *self, int32_t v);
void cc_remove_edge(cc_reducer *self, int32_t v, int32_t half_edge);
void cc_add_edge(cc_reducer *self, int32_t u, int32_t v);

/* Let v be taken just if the leader is, or just if it is not. The caller removes v. */
void cc_follow_vertex(cc_reducer *self, int32_t v, int32_t leader, bool opposite);

/* Count v's edges to each vertex in self->marks, and return whether any is double. */
static inline bool cc_mark_neighbours(cc_reducer *self, int32_t v) {
    bool doubled = false;
    CC_EACH_HALF_EDGE(self, v, h)
    if (self->heads[h] >= 0) doubled |= self->marks[self->heads[h]]++;
    return doubled;
}

static inline void cc_clear_marks(cc_reducer *self, int32_t v) {
    CC_EACH_HALF_EDGE(self, v, h)
    if (self->heads[h] >= 0) self->marks[self->heads[h]] = 0;
}

/* Whether v is still there, with all its edges in its list. */
static inline bool cc_is_whole(const cc_reducer *self, int32_t v) {
    return !(self->flags[v] & (CC_GONE | CC_STALE));
}

static inline bool cc_may_leave(const cc_reducer *self, int32_t v) {
    return !self->may_leave || self->core.fixed[v] || self->may_leave[self->core.ids[v]];
}

/* Whether a solution that has v loses nothing by having u in its place, as long as no cycle is
 * left. */
static inline bool cc_no_dearer(const cc_reducer *self, int32_t u, int32_t v) {
    if (self->may_join && !self->core.fixed[v] &&
        !(self->may_join[self->core.ids[u]] && cc_may_leave(self, v)))
        return false;
    return cc_core_weight(self, u) <= cc_core_weight(self, v);
}

/* Have the rules for low degrees look at v again. */
void cc_enqueue(cc_reducer *self, int32_t v);

/* Move v's remaining half-edges to the front of its list, and return the first. */
int32_t cc_tidy(cc_reducer *self, int32_t v);

/* The edges between a and b that the lists hold. It reads the shorter list. */
int cc_copies(const cc_reducer *self, int32_t a, int32_t b);

/* Contract edges between fixed vertices, drop third copies of edges, and number the rest. */
void cc_rebuild(cc_reducer *self);

#endif
