/* Reduction rules. Each keeps some lightest solution, and any solution of what is left is, with
 * the taken vertices, one of the original graph. docs/solver.md states them. */
#include <string.h>

#include "core.h"

/* A round reads the whole graph, so on large ones it must remove a share of it to earn the next. */
enum { ROUND_SHARE = 2000 };
/* The triangle rule can creep along a mesh one vertex a round. */
enum { TRIANGLE_ROUNDS = 8 };

static void enqueue(cc_reducer *self, int32_t v) {
    if (self->flags[v] & CC_QUEUED || self->degrees[v] > 3) return;
    self->flags[v] |= CC_QUEUED;
    self->queue[self->queued++] = v;
}

static void cut_half(cc_reducer *self, int32_t v, int32_t half) {
    self->heads[half] = -1;
    self->degrees[v]--;
    enqueue(self, v);
}

void cc_remove_vertex(cc_reducer *self, int32_t v) {
    self->flags[v] |= CC_GONE;
    self->changes++;
    CC_EACH_HALF(self, v, h)
        if (self->heads[h] >= 0) cut_half(self, self->heads[h], self->mates[h]);
    self->ends[v] = self->starts[v];
}

void cc_remove_edge(cc_reducer *self, int32_t v, int32_t half) {
    cut_half(self, self->heads[half], self->mates[half]);
    cut_half(self, v, half);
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
    enqueue(self, v);
}

static bool no_dearer(const cc_reducer *self, int32_t u, int32_t v) {
    return cc_core_weight(self, u) <= cc_core_weight(self, v);
}

/* Move v's remaining halves to the front of its list, and return the first. */
static int32_t tidy(cc_reducer *self, int32_t v) {
    int32_t end = self->starts[v];
    CC_EACH_HALF(self, v, h)
        if (self->heads[h] >= 0) {
            self->heads[end] = self->heads[h];
            self->prices[end] = self->prices[h];
            self->mates[self->mates[end] = self->mates[h]] = end;
            end++;
        }
    self->ends[v] = end;
    return self->starts[v];
}

/* A vertex of degree two gives way to a neighbour that is no dearer. */
static void bypass(cc_reducer *self, int32_t v) {
    const int32_t h = tidy(self, v), a = self->heads[h], b = self->heads[h + 1];
    if (a == b) {
        if (no_dearer(self, a, v)) cc_take_vertex(self, a);
        return;
    }
    if (!no_dearer(self, a, v) && !no_dearer(self, b, v)) return;
    const int32_t at_a = self->mates[h], at_b = self->mates[h + 1];
    self->heads[at_a] = b;
    self->heads[at_b] = a;
    self->prices[at_a] = self->prices[at_b] = CC_MIN(self->prices[h], self->prices[h + 1]);
    self->mates[at_a] = at_b;
    self->mates[at_b] = at_a;
    self->ends[v] = self->starts[v];
    cc_remove_vertex(self, v);
    enqueue(self, a);
    enqueue(self, b);
}

/* The commonest case of domination, which is cheap enough to follow at once. */
static void take_doubled_neighbour(cc_reducer *self, int32_t v) {
    const int32_t *heads = self->heads + tidy(self, v);
    const int32_t u = heads[0] == heads[1] || heads[0] == heads[2] ? heads[0]
                      : heads[1] == heads[2]                       ? heads[1]
                                                                   : -1;
    if (u >= 0 && no_dearer(self, u, v)) cc_take_vertex(self, u);
}

static void drain(cc_reducer *self) {
    while (self->queued) {
        const int32_t v = self->queue[--self->queued];
        self->flags[v] &= ~CC_QUEUED;
        if (self->flags[v] & (CC_GONE | CC_STALE)) continue;
        if (self->degrees[v] < 2)
            cc_remove_vertex(self, v);
        else if (self->degrees[v] == 2 && self->rules & CC_RULE_CHAINS)
            bypass(self, v);
        else if (self->degrees[v] == 3 && self->rules & CC_RULE_DOMINATION)
            take_doubled_neighbour(self, v);
    }
}

/* With u kept, its double neighbours are all taken. If that leaves one of them, v, at most one
 * edge besides those to u, then taking u in place of v does as well. */
static bool dominates(const cc_reducer *self, int32_t u) {
    CC_EACH_HALF(self, u, h) {
        const int32_t v = self->heads[h];
        if (v < 0 || self->marks[v] < 2) continue;
        if (self->core.fixed[v]) return true;
        if (!(self->rules & CC_RULE_DOMINATION) || self->flags[v] & CC_STALE ||
            !no_dearer(self, u, v) || self->degrees[v] > self->degrees[u] + 1)
            continue;
        int outside = 0;
        for (int32_t g = self->starts[v]; g < self->ends[v] && outside < 2; g++)
            outside +=
                self->heads[g] >= 0 && self->heads[g] != u && self->marks[self->heads[g]] < 2;
        if (outside < 2) return true;
    }
    return false;
}

static void apply_domination(cc_reducer *self) {
    for (int32_t u = 0; u < self->core.size; u++) {
        if (self->core.fixed[u]) continue;
        bool doubled = false;
        CC_EACH_HALF(self, u, h)
            if (self->heads[h] >= 0) doubled |= self->marks[self->heads[h]]++;
        const bool taken = doubled && dominates(self, u);
        CC_EACH_HALF(self, u, h)
            if (self->heads[h] >= 0) self->marks[self->heads[h]] = 0;
        if (!taken) continue;
        cc_take_vertex(self, u);
        drain(self);
    }
}

static bool adjacent(const cc_reducer *self, int32_t a, int32_t b) {
    if (self->ends[a] - self->starts[a] > self->ends[b] - self->starts[b])
        return adjacent(self, b, a);
    CC_EACH_HALF(self, a, h)
        if (self->heads[h] == b) return true;
    return false;
}

/* A vertex of degree three on a triangle gives way to one of its neighbours. Keeping it is the same
 * as joining them pairwise, because two of them are adjacent and so cannot both stay. */
static void apply_triangles(cc_reducer *self) {
    for (int32_t v = 0; v < self->core.size; v++) {
        if (self->degrees[v] != 3 || self->flags[v] & (CC_GONE | CC_STALE)) continue;
        const int32_t h = tidy(self, v),
                      ends[3] = {self->heads[h], self->heads[h + 1], self->heads[h + 2]};
        bool fits = true, triangle = false;
        for (int i = 0; i < 3; i++)
            fits &= ends[i] != ends[(i + 1) % 3] && no_dearer(self, ends[i], v);
        for (int i = 0; i < 3 && fits && !triangle; i++)
            triangle = adjacent(self, ends[i], ends[(i + 1) % 3]);
        if (!triangle) continue;
        for (int i = 0; i < 3; i++) {
            self->flags[ends[i]] |= CC_STALE;
            self->added[self->added_count++] = (cc_edge){ends[i], ends[(i + 1) % 3], 0};
        }
        cc_remove_vertex(self, v);
    }
}

/* ---- Rebuilding ---- */

static void build_lists(cc_reducer *self) {
    const cc_core *core = &self->core;
    memset(self->degrees, 0, core->size * sizeof *self->degrees);
    memset(self->flags, 0, core->size);
    for (const cc_edge *edge = core->edges; edge < core->edges + core->edge_count; edge++) {
        self->degrees[edge->u]++;
        self->degrees[edge->v]++;
    }
    self->queued = self->added_count = self->changes = 0;
    for (int32_t v = 0, start = 0; v < core->size; start += self->degrees[v++]) {
        self->starts[v] = self->ends[v] = start;
        enqueue(self, v);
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

    core->edge_count = 0;
    for (int32_t v = 0; v < core->size; v++) {
        const int32_t first = core->edge_count;
        CC_EACH_HALF(self, v, h) {
            const int32_t u = self->heads[h];
            if (u < v) continue;
            if (self->marks[u]++ < 2)
                core->edges[core->edge_count++] = (cc_edge){v, u, self->prices[h]};
        }
        for (int32_t e = first; e < core->edge_count; e++) self->marks[core->edges[e].v] = 0;
    }
    for (const cc_edge *edge = self->added; edge < self->added + self->added_count; edge++)
        if (!((self->flags[edge->u] | self->flags[edge->v]) & CC_GONE))
            core->edges[core->edge_count++] = *edge;
}

/* Contract edges between fixed vertices and number the rest. Returns whether that may have left
 * loops or third copies of edges, which the next round clears. */
static bool rebuild(cc_reducer *self) {
    cc_core *core = &self->core;
    collect_edges(self);
    bool unsettled = self->added_count;
    int32_t *leaders = cc_iota(self->queue, core->size), *numbers = self->degrees, count = 0;
    for (const cc_edge *edge = core->edges; edge < core->edges + core->edge_count; edge++) {
        if (!core->fixed[edge->u] || !core->fixed[edge->v]) {
            core->edges[count++] = *edge;
            continue;
        }
        const int32_t a = cc_leader(leaders, edge->u), b = cc_leader(leaders, edge->v);
        self->infeasible |= a == b;
        leaders[CC_MAX(a, b)] = CC_MIN(a, b);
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

void cc_reduce_core(cc_reducer *self) {
    for (bool again = true; again && !self->infeasible;) {
        drain(self);
        const int32_t before = self->changes;
        apply_domination(self);
        if (self->rules & (CC_RULE_BRIDGES | CC_RULE_CUT_VERTICES)) {
            cc_apply_cuts(self);
            drain(self);
        }
        if (self->rules & CC_RULE_TRIANGLES && self->triangle_rounds-- > 0) apply_triangles(self);
        if (self->added_count < self->core.size / ROUND_SHARE) self->triangle_rounds = 0;
        again = self->changes - before > self->core.size / ROUND_SHARE;
        again |= rebuild(self);
    }
}

void cc_reducer_load(cc_reducer *self, const cc_core *core) {
    self->core.size = core->size;
    self->core.edge_count = core->edge_count;
    memcpy(self->core.ids, core->ids, core->size * sizeof *core->ids);
    memcpy(self->core.fixed, core->fixed, core->size);
    memcpy(self->core.edges, core->edges, core->edge_count * sizeof *core->edges);
    self->infeasible = false;
    build_lists(self);
}

void cc_reducer_init(cc_reducer *self, cc_heap *heap, const cc_graph *graph, int rules) {
    const size_t size = graph->size, halves = graph->starts[size];
    *self = (cc_reducer){
        .heap = heap,
        .original = graph,
        .rules = rules,
        .triangle_rounds = TRIANGLE_ROUNDS,
        .core = {graph->size, 0, cc_iota(CC_NEW(heap, int32_t, size), size),
                 CC_ZEROS(heap, uint8_t, size), CC_NEW(heap, cc_edge, halves / 2)},
        .starts = CC_NEW(heap, int32_t, size),
        .ends = CC_NEW(heap, int32_t, size),
        .degrees = CC_NEW(heap, int32_t, size),
        .heads = CC_NEW(heap, int32_t, halves),
        .mates = CC_NEW(heap, int32_t, halves),
        .prices = CC_NEW(heap, float, halves),
        .flags = CC_NEW(heap, uint8_t, size),
        .queue = CC_NEW(heap, int32_t, size),
        .marks = CC_ZEROS(heap, int32_t, size),
        .added = CC_NEW(heap, cc_edge, halves / 2),
        .taken = CC_NEW(heap, int32_t, size),
    };
    for (int32_t v = 0; v < graph->size; v++)
        CC_EACH_NEIGHBOUR(graph, v, u)
            if (*u > v) self->core.edges[self->core.edge_count++] = (cc_edge){v, *u, 0};
    build_lists(self);
}
