/* A depth-first search from the main component, through all vertices that are not kept, finds
 * both the vertices that must be taken and those that cannot be. */
#include "forest/connectivity/connectivity.h"

#include "forest/reduction.h"

void cc_connectivity_init(cc_connectivity *self, cc_reducer *reducer) {
    cc_heap *heap = reducer->heap;
    const int32_t size = reducer->original->size;
    *self = (cc_connectivity){reducer,
                              CC_NEW(heap, int32_t, size),
                              CC_NEW(heap, bool, size),
                              CC_NEW(heap, bool, size),
                              CC_ZEROS(heap, bool, size),
                              CC_ZEROS(heap, bool, size),
                              CC_NEW(heap, int32_t, size),
                              CC_NEW(heap, int32_t, size),
                              cc_descent_new(heap, size)};
    reducer->may_join = self->may_join, reducer->may_leave = self->may_leave;
}

/* Set the places, and return a vertex of the main component, or -1. */
static int32_t find_main(cc_connectivity *self) {
    const cc_reducer *reducer = self->reducer;
    const cc_graph *graph = reducer->original;
    const int32_t *taken = reducer->taken, *end = taken + reducer->taken_count;
    int32_t *places = cc_fill(self->places, graph->size, CC_KEPT), *leaders = self->leaders,
            root = -1;
    for (int32_t v = 0; v < reducer->core.size; v++)
        if (!reducer->core.fixed[v] && !(reducer->flags[v] & CC_GONE))
            places[reducer->core.ids[v]] = v;
    for (const int32_t *v = taken; v < end; v++) {
        leaders[*v] = *v;
        places[*v] = CC_DETACHED;
        self->sizes[*v] = 0;
        CC_EACH_NEIGHBOUR(graph, *v, u)
            if (places[*u] == CC_DETACHED) leaders[cc_leader(leaders, *v)] = cc_leader(leaders, *u);
    }
    for (const int32_t *v = taken; v < end; v++) {
        const int32_t leader = cc_leader(leaders, *v);
        self->sizes[leader] += 1 + cc_degree(graph, *v);
        if (root < 0 || self->sizes[leader] > self->sizes[root]) root = leader;
    }
    for (const int32_t *v = taken; v < end; v++)
        if (cc_leader(leaders, *v) == root) places[*v] = CC_MAIN;
    return root;
}

/* A rule that swaps one taken vertex for another must leave the set connected. Taking a vertex is
 * safe if it has a neighbour in the main component. Keeping one is safe if each neighbour that it
 * could connect has such a neighbour too, or if it has only one. */
static void mark_swaps(cc_connectivity *self) {
    const cc_graph *graph = self->reducer->original;
    for (int32_t v = 0; v < graph->size; v++) {
        self->kept[v] = self->places[v] == CC_KEPT;
        self->may_join[v] = self->places[v] == CC_MAIN;
        self->lonely[v] = true;
        if (self->places[v] < 0) continue;
        CC_EACH_NEIGHBOUR(graph, v, u) {
            self->may_join[v] |= self->places[*u] == CC_MAIN;
            self->lonely[v] &= self->places[*u] >= CC_KEPT;
        }
    }
    for (int32_t v = 0; v < graph->size; v++) {
        int others = 0, needy = 0; /* Neighbours that are not kept, and of those, unattached. */
        if (self->places[v] < 0) continue;
        CC_EACH_NEIGHBOUR(graph, v, u)
            others += !self->kept[*u], needy += !self->kept[*u] && !self->may_join[*u];
        self->may_leave[v] = self->reducer->taken_count && (!needy || others < 2);
        if (self->may_leave[v]) cc_enqueue(self->reducer, self->places[v]);
    }
}

/* Keep what the main component cannot reach, and take the cut vertices on the way to a taken
 * vertex. */
static void follow_paths(cc_connectivity *self, int32_t root) {
    cc_reducer *reducer = self->reducer;
    const cc_descent *descent = &self->descent;
    int32_t *needed = cc_fill(self->sizes, reducer->original->size, false); /* Below a vertex. */
    cc_descend(&self->descent, reducer->original, root, self->kept);
    for (int32_t v = 0; v < reducer->original->size; v++) {
        if (descent->times[v] || self->kept[v]) continue;
        if (self->places[v] < 0)
            reducer->infeasible = true;
        else
            cc_fix_vertex(reducer, self->places[v]);
    }
    for (int32_t i = descent->count; --i;) {
        const int32_t v = descent->order[i], parent = descent->parents[v];
        if (!needed[v] && self->places[v] >= 0) continue;
        needed[parent] = true;
        if (!cc_hangs(descent, v) || self->places[parent] < 0) continue;
        cc_take_vertex(reducer, self->places[parent]);
        self->places[parent] = CC_DETACHED;
    }
}

void cc_reduce_connected(cc_connectivity *self) {
    cc_reducer *reducer = self->reducer;
    while (!reducer->infeasible) {
        const int32_t root = find_main(self);
        mark_swaps(self);
        cc_spend(reducer->heap, 20.0 * reducer->original->starts[reducer->original->size]);
        if (root >= 0) follow_paths(self, root);
        const bool changed = reducer->changes;
        const int32_t size = reducer->core.size;
        cc_reduce_core(reducer);
        if (!changed && reducer->core.size == size) break;
    }
}
