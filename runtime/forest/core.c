/* Rules remove half-edges in place and put new edges aside. A rebuild then makes the lists whole
 * again, in one pass. */
#include "forest/core.h"

#include <string.h>

void cc_enqueue(cc_reducer *self, int32_t v) {
    if (self->flags[v] & CC_QUEUED || self->degrees[v] > 3) return;
    self->flags[v] |= CC_QUEUED;
    self->queue[self->queued++] = v;
}

static void cut_half_edge(cc_reducer *self, int32_t v, int32_t half_edge) {
    self->heads[half_edge] = -1;
    self->degrees[v]--;
    cc_enqueue(self, v);
}

void cc_remove_vertex(cc_reducer *self, int32_t v) {
    self->flags[v] |= CC_GONE;
    self->changes++;
    CC_EACH_HALF_EDGE(self, v, h)
    if (self->heads[h] >= 0) cut_half_edge(self, self->heads[h], self->mates[h]);
    self->ends[v] = self->starts[v];
}

void cc_remove_edge(cc_reducer *self, int32_t v, int32_t half_edge) {
    cut_half_edge(self, self->heads[half_edge], self->mates[half_edge]);
    cut_half_edge(self, v, half_edge);
    self->changes++;
}

void cc_add_edge(cc_reducer *self, int32_t u, int32_t v) {
    self->flags[u] |= CC_STALE;
    self->flags[v] |= CC_STALE;
    CC_PUSH(self->heap, self->added, (cc_edge){u, v, 0});
    self->changes++;
}

void cc_take_vertex(cc_reducer *self, int32_t v) {
    if (self->core.fixed[v]) {
        self->infeasible = true;
    } else {
        self->taken[self->taken_count++] = self->core.ids[v];
        self->taken_weight += cc_core_weight(self, v);
    }
    cc_remove_vertex(self, v);
}

void cc_fix_vertex(cc_reducer *self, int32_t v) {
    self->core.fixed[v] = true;
    self->changes++;
    cc_enqueue(self, v);
}

void cc_follow_vertex(cc_reducer *self, int32_t v, int32_t leader, bool opposite) {
    cc_moves *moves = self->moves;
    const int32_t id = self->core.ids[v], to = self->core.ids[leader];
    const cc_cost weight = cc_weight(self->original, id);
    cc_store_cost(moves->weights + 2 * (size_t)to,
                  cc_weight(self->original, to) + (opposite ? -weight : weight));
    moves->leaders[id] = to, moves->opposite[id] = opposite;
    CC_PUSH(self->heap, moves->followers, id);
}

int32_t cc_tidy(cc_reducer *self, int32_t v) {
    int32_t end = self->starts[v];
    CC_EACH_HALF_EDGE(self, v, h)
    if (self->heads[h] >= 0) {
        self->heads[end] = self->heads[h];
        self->prices[end] = self->prices[h];
        self->mates[self->mates[end] = self->mates[h]] = end;
        end++;
    }
    self->ends[v] = end;
    return self->starts[v];
}

int cc_copies(const cc_reducer *self, int32_t a, int32_t b) {
    if (self->ends[a] - self->starts[a] > self->ends[b] - self->starts[b])
        return cc_copies(self, b, a);
    int copies = 0;
    CC_EACH_HALF_EDGE(self, a, h) copies += self->heads[h] == b;
    return copies;
}

/* ---- Rebuilding ---- */

void cc_reserve_edges(cc_reducer *self, size_t count) {
    const size_t old = self->edge_capacity;
    if (count <= old && old) return;
    count += count / 16 + 1;
    cc_heap *heap = self->heap;
    self->core.edges = cc_grow(heap, self->core.edges, &(size_t){old}, count, sizeof(cc_edge));
    self->heads = cc_grow(heap, self->heads, &(size_t){old}, count, 2 * sizeof *self->heads);
    self->mates = cc_grow(heap, self->mates, &(size_t){old}, count, 2 * sizeof *self->mates);
    self->prices =
        cc_grow(heap, self->prices, &self->edge_capacity, count, 2 * sizeof *self->prices);
}

static void build_lists(cc_reducer *self) {
    const cc_core *core = &self->core;
    memset(self->degrees, 0, core->size * sizeof *self->degrees);
    memset(self->flags, 0, core->size);
    for (const cc_edge *edge = core->edges; edge < core->edges + core->edge_count; edge++) {
        self->degrees[edge->u]++;
        self->degrees[edge->v]++;
    }
    self->added.count = self->queued = self->changes = 0;
    for (int32_t v = 0, start = 0; v < core->size; start += self->degrees[v++]) {
        self->starts[v] = self->ends[v] = start;
        cc_enqueue(self, v);
    }
    for (const cc_edge *edge = core->edges; edge < core->edges + core->edge_count; edge++) {
        const int32_t at_u = self->ends[edge->u]++, at_v = self->ends[edge->v]++;
        self->heads[at_u] = edge->v;
        self->heads[at_v] = edge->u;
        self->prices[at_u] = self->prices[at_v] = edge->price;
        self->mates[at_u] = at_v;
        self->mates[at_v] = at_u;
    }
    cc_spend(self->heap, 25.0 * core->edge_count + 20.0 * core->size);
}

/* Collect the edges that are left, without third copies. */
static void collect_edges(cc_reducer *self) {
    cc_core *core = &self->core;
    cc_reserve_edges(self, core->edge_count + self->added.count);
    core->edge_count = 0;
    for (int32_t v = 0; v < core->size; v++) {
        const int32_t first = core->edge_count;
        CC_EACH_HALF_EDGE(self, v, h) {
            const int32_t u = self->heads[h];
            if (u < v) continue;
            if (self->marks[u]++ < 2)
                core->edges[core->edge_count++] = (cc_edge){v, u, self->prices[h]};
        }
        for (int32_t e = first; e < core->edge_count; e++) self->marks[core->edges[e].v] = 0;
    }
    for (const cc_edge *edge = self->added.items; edge < self->added.items + self->added.count;
         edge++)
        if (!((self->flags[edge->u] | self->flags[edge->v]) & CC_GONE))
            core->edges[core->edge_count++] = *edge;
}

/* Returns whether third copies may be left. */
static bool rebuild_once(cc_reducer *self) {
    cc_core *core = &self->core;
    collect_edges(self);
    bool unsettled = self->added.count;
    int32_t *leaders = cc_iota(self->queue, core->size), *numbers = self->degrees, count = 0;
    for (const cc_edge *edge = core->edges; edge < core->edges + core->edge_count; edge++) {
        if (!core->fixed[edge->u] || !core->fixed[edge->v]) {
            core->edges[count++] = *edge;
            continue;
        }
        const int32_t a = cc_leader(leaders, edge->u), b = cc_leader(leaders, edge->v);
        self->infeasible |= a == b;
        leaders[CC_MAX(a, b)] = CC_MIN(a, b);
        if (self->moves && a != b) cc_follow_vertex(self, CC_MAX(a, b), CC_MIN(a, b), false);
        unsettled = true;
    }
    core->edge_count = count;
    count = 0;
    for (int32_t v = 0; v < core->size; v++) {
        if (self->flags[v] & CC_GONE) continue;
        if (leaders[v] != v) {
            numbers[v] = numbers[cc_leader(leaders, v)];
            continue;
        }
        core->ids[count] = core->ids[v];
        core->fixed[count] = core->fixed[v];
        numbers[v] = count++;
    }
    core->size = count;
    for (cc_edge *edge = core->edges; edge < core->edges + core->edge_count; edge++)
        *edge = (cc_edge){numbers[edge->u], numbers[edge->v], edge->price};
    build_lists(self);
    return unsettled;
}

void cc_rebuild(cc_reducer *self) {
    if (rebuild_once(self)) rebuild_once(self);
}

void cc_reducer_reload(cc_reducer *self) {
    self->infeasible = false;
    build_lists(self);
}

void cc_reducer_init(cc_reducer *self, cc_heap *heap, const cc_graph *graph, int rules) {
    const size_t size = graph->size, half_edges = graph->starts[size];
    *self = (cc_reducer){
        .heap = heap,
        .original = graph,
        .rules = rules,
        .core = {graph->size, 0, cc_iota(CC_NEW(heap, int32_t, size), size),
                 CC_ZEROS(heap, uint8_t, size), NULL},
        .starts = CC_NEW(heap, int32_t, size),
        .ends = CC_NEW(heap, int32_t, size),
        .degrees = CC_NEW(heap, int32_t, size),
        .flags = CC_NEW(heap, uint8_t, size),
        .queue = CC_NEW(heap, int32_t, size),
        .marks = CC_ZEROS(heap, int32_t, size),
        .taken = CC_NEW(heap, int32_t, size),
    };
    cc_reserve_edges(self, half_edges / 2);
    for (int32_t v = 0; v < graph->size; v++)
        CC_EACH_NEIGHBOUR(graph, v, u)
            if (*u > v) self->core.edges[self->core.edge_count++] = (cc_edge){v, *u, 0};
    build_lists(self);
}

void cc_reducer_decide(cc_reducer *self, const uint8_t *taken, const uint8_t *fixed) {
    for (int32_t v = 0; v < self->core.size; v++) {
        if (fixed[v]) cc_fix_vertex(self, v);
        if (taken[v]) cc_take_vertex(self, v);
    }
}
