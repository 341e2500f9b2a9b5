/* Setting up a region reads the whole graph once, to find the trees outside it. */
#include "forest/heuristics/regions.h"

#include <string.h>

enum { OUTSIDE = -1 };

cc_regions cc_regions_of(cc_heap *heap, const cc_region *whole) {
    const size_t size = whole->graph.size;
    return (cc_regions){heap,
                        whole,
                        CC_NEW(heap, int32_t, size),
                        cc_fill(CC_NEW(heap, int32_t, size), size, OUTSIDE),
                        CC_NEW(heap, int32_t, size),
                        CC_NEW(heap, uint8_t, size)};
}

void cc_regions_free(cc_regions *self) {
    cc_free(self->heap, self->members);
    cc_free(self->heap, self->places);
    cc_free(self->heap, self->leaders);
    cc_free(self->heap, self->visited);
    cc_arena_clear(self->heap, &self->arena);
}

void cc_regions_begin(cc_regions *self) {
    self->left = 0;
    for (int32_t v = 0; v < self->whole->graph.size; v++)
        self->left += !(self->visited[v] = self->whole->frozen[v]);
}

static void grow(cc_regions *self, int32_t *next, int32_t wanted) {
    const cc_graph *graph = &self->whole->graph;
    int32_t *members = self->members, count = 0;
    for (int32_t head = 0; count < wanted; head++) {
        while (head == count && self->visited[*next]) *next = (*next + 1) % graph->size;
        if (head == count) self->visited[members[count++] = *next] = true;
        CC_EACH_NEIGHBOUR(graph, members[head], u)
            if (!self->visited[*u] && count < wanted) self->visited[members[count++] = *u] = true;
    }
    for (int32_t i = 0; i < count; i++) self->places[members[i]] = i;
    self->left -= count;
}

/* Outside the region, taken vertices matter only if they must be connected. Then they form trees
 * too. */
static bool is_ignored(const cc_regions *self, int32_t v) {
    return self->whole->taken[v] && !self->whole->connected;
}

/* Give each tree that the region touches a place after its own, and return how many there are in
 * all. */
static int32_t place_trees(cc_regions *self, int32_t inner) {
    const cc_graph *graph = &self->whole->graph;
    int32_t *leaders = cc_iota(self->leaders, graph->size), count = inner;
    for (int32_t v = 0; v < graph->size; v++) {
        if (is_ignored(self, v) || self->places[v] != OUTSIDE) continue;
        CC_EACH_NEIGHBOUR(graph, v, u) {
            if (*u < v && self->whole->taken[*u] == self->whole->taken[v] &&
                self->places[*u] == OUTSIDE)
                leaders[cc_leader(leaders, v)] = cc_leader(leaders, *u);
        }
    }
    for (int32_t i = 0; i < inner; i++)
        CC_EACH_NEIGHBOUR(graph, self->members[i], u) {
            const int32_t tree = cc_leader(leaders, *u);
            if (!is_ignored(self, tree) && self->places[tree] == OUTSIDE)
                self->members[self->places[tree] = count++] = tree;
        }
    return count;
}

static cc_graph contracted(cc_regions *self, int32_t inner, int32_t size) {
    int64_t *starts = memset(CC_TAKE(self->heap, &self->arena, int64_t, (size_t)size + 2), 0,
                             (size + 2) * sizeof *starts);
    int32_t *neighbours = NULL;
    for (int pass = 0; pass < 2; pass++) { /* Count, and then fill. */
        for (int32_t i = 0; i < inner; i++)
            CC_EACH_NEIGHBOUR(&self->whole->graph, self->members[i], u) {
                const int32_t j = self->places[cc_leader(self->leaders, *u)];
                if (j < i) continue;
                if (pass)
                    neighbours[starts[i + 1]++] = j, neighbours[starts[j + 1]++] = i;
                else
                    starts[i + 2]++, starts[j + 2]++;
            }
        for (int32_t i = 0; i < size && !pass; i++) starts[i + 2] += starts[i + 1];
        if (!pass)
            neighbours = CC_TAKE(self->heap, &self->arena, int32_t, (size_t)starts[size + 1]);
    }
    uint64_t *weights = CC_TAKE(self->heap, &self->arena, uint64_t, 2 * (size_t)size);
    for (int32_t i = 0; i < size; i++)
        cc_store_cost(weights + 2 * i,
                      i < inner ? cc_weight(&self->whole->graph, self->members[i]) : 0);
    return (cc_graph){size, starts, neighbours, weights};
}

void cc_improve_region(cc_regions *self, int32_t *next, int32_t wanted, cc_improver *improver,
                       void *context) {
    const cc_region *whole = self->whole;
    const int32_t inner = CC_MIN(wanted, self->left), *members = self->members;
    grow(self, next, inner);
    const int32_t size = place_trees(self, inner);
    cc_arena_reset(self->heap, &self->arena);
    uint8_t *taken = CC_TAKE(self->heap, &self->arena, uint8_t, (size_t)size),
            *frozen = CC_TAKE(self->heap, &self->arena, uint8_t, (size_t)size);
    for (int32_t i = 0; i < size; i++) taken[i] = whole->taken[members[i]], frozen[i] = i >= inner;
    const cc_region region = {contracted(self, inner, size), taken, frozen, whole->connected};
    cc_spend(self->heap, cc_region_work(whole));
    improver(self->heap, &region, context);
    cc_cost loss = 0;
    for (int32_t i = 0; i < inner; i++)
        loss += (taken[i] - whole->taken[members[i]]) * cc_weight(&region.graph, i);
    for (int32_t i = 0; i < size; i++) {
        if (loss <= 0) whole->taken[members[i]] = taken[i];
        self->places[members[i]] = OUTSIDE;
    }
}
