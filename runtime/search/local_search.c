/* Simulated annealing after Qin and Zhou, "Solving the undirected feedback vertex set problem by
 * local search". Kept vertices have ranks, and each has at most one neighbour of lower rank, so
 * they form a forest. A move keeps a vertex just above its lowest kept neighbour, and takes the
 * neighbours that would then have two below them. It never has to look for a cycle. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "graphs/graph.h"
#include "search/api.h"

/* In units of a typical weight. */
static const double HOTTEST = 0.3, COLDEST = 0.08;
static const double MOVE_WORK = 35, EDGE_WORK = 4, TIDY_WORK = 12;
enum { LARGEST_BATCH = 512, MOVES_PER_RANKING = 4 /* And vertex. */, DRAWS = 1 << 10 };

typedef struct {
    double rank; /* Infinite while the vertex is taken. */
    float weight;
    int32_t parent; /* Its neighbour of lower rank, or -1. While taken, its place in `outside`. */
} vertex;

typedef struct {
    cc_heap *heap;
    const cc_graph *graph;
    vertex *at;
    int32_t *outside, outside_count, *scratch, *leaders;
    cc_cost weight, best;
    bool unsaved; /* Whether the present solution is the best, and not yet written out. */
    uint8_t *taken;
    uint64_t random;
} search;

typedef struct {
    float key;
    int32_t vertex;
} keyed;

static int by_key(const void *a, const void *b) {
    const keyed *x = a, *y = b;
    return x->key != y->key ? (x->key > y->key) - (x->key < y->key) : x->vertex - y->vertex;
}

/* Keep those of `candidates` that close no cycle, in order, and leave the others in the list. Moves
 * cannot see this: to them a vertex between two trees looks like one on a cycle. */
static int32_t keep_what_fits(search *self, int32_t *candidates, int32_t count) {
    const cc_graph *graph = self->graph;
    vertex *at = self->at;
    int32_t *leaders = cc_iota(self->leaders, graph->size),
            *seen_by = cc_fill(self->scratch, graph->size, -1), left = 0;
    for (int32_t v = 0; v < graph->size; v++)
        if (at[v].rank < INFINITY && at[v].parent >= 0) leaders[v] = at[v].parent;
    for (int32_t i = 0; i < count; i++) {
        const int32_t v = candidates[i];
        bool cycle = false;
        CC_EACH_NEIGHBOUR(graph, v, u) {
            if (at[*u].rank == INFINITY) continue;
            if ((cycle = seen_by[cc_leader(leaders, *u)] == v)) break;
            seen_by[cc_leader(leaders, *u)] = v;
        }
        if (cycle) {
            candidates[at[v].parent = left++] = v;
            continue;
        }
        CC_EACH_NEIGHBOUR(graph, v, u)
            if (at[*u].rank < INFINITY) leaders[cc_leader(leaders, *u)] = cc_leader(leaders, v);
        at[v].rank = 0;
        self->weight -= cc_weight(graph, v);
    }
    return left;
}

/* Rank the forest breadth first from random roots, which also undoes the crowding of ranks. */
static void rank_forest(search *self) {
    const cc_graph *graph = self->graph;
    const double UNRANKED = -1;
    for (int32_t v = 0; v < graph->size; v++)
        if (self->at[v].rank < INFINITY) self->at[v].rank = UNRANKED;
    int32_t *queue = self->scratch, count = 0;
    const int32_t offset = cc_random_below(&self->random, graph->size);
    for (int32_t i = 0, head = 0; i < graph->size; i++) {
        const int32_t root = (i + offset) % graph->size;
        if (self->at[root].rank != UNRANKED) continue;
        self->at[root].rank = cc_random_unit(&self->random);
        self->at[queue[count++] = root].parent = -1;
        for (; head < count; head++)
            CC_EACH_NEIGHBOUR(graph, queue[head], u)
                if (self->at[*u].rank == UNRANKED) {
                    self->at[*u].rank = self->at[queue[head]].rank + cc_random_unit(&self->random);
                    self->at[queue[count++] = *u].parent = queue[head];
                }
    }
}

static void take(search *self, int32_t v) {
    self->at[v].rank = INFINITY;
    self->outside[self->at[v].parent = self->outside_count++] = v;
    self->weight += cc_weight(self->graph, v);
    CC_EACH_NEIGHBOUR(self->graph, v, u)
        if (self->at[*u].parent == v && self->at[*u].rank < INFINITY) self->at[*u].parent = -1;
}

static void save(search *self) {
    if (!self->unsaved) return;
    memset(self->taken, 0, self->graph->size);
    for (int32_t i = 0; i < self->outside_count; i++) self->taken[self->outside[i]] = 1;
    self->unsaved = false;
}

static void note_progress(search *self) {
    if (self->weight >= self->best) return;
    self->best = self->weight;
    self->unsaved = true;
}

/* Make the present solution minimal, and start afresh from it. */
static void tidy_up(search *self) {
    self->outside_count = keep_what_fits(self, self->outside, self->outside_count);
    note_progress(self);
    save(self);
    rank_forest(self);
}

/* Start from the vertices in self->taken, trying first to keep those with few edges for their
 * weight. */
static void load(search *self) {
    const cc_graph *graph = self->graph;
    keyed *order = CC_NEW(self->heap, keyed, graph->size);
    self->outside_count = 0;
    self->weight = 0;
    for (int32_t v = 0; v < graph->size; v++) {
        self->at[v] = (vertex){self->taken[v] ? INFINITY : 0, (float)cc_weight(graph, v), -1};
        if (!self->taken[v]) continue;
        order[self->outside_count++] =
            (keyed){(cc_degree(graph, v) - 1) / (self->at[v].weight + 1e-20f), v};
        self->weight += cc_weight(graph, v);
    }
    qsort(order, self->outside_count, sizeof *order, by_key);
    for (int32_t i = 0; i < self->outside_count; i++) self->outside[i] = order[i].vertex;
    cc_free(self->heap, order);
    self->best = CC_INFINITE;
    rank_forest(self);
    tidy_up(self);
}

/* Keep v unless that makes the solution heavier by more than `slack`. Returns the edges read. */
static int32_t try_keeping(search *self, int32_t v, float slack) {
    const cc_graph *graph = self->graph;
    vertex *at = self->at;
    int32_t *near = self->scratch, count = 0, lowest = -1, last = -1;
    float loss = -at[v].weight, spared = 0;
    CC_EACH_NEIGHBOUR(graph, v, u) {
        if (at[*u].rank == INFINITY) continue;
        if (*u == last) { /* A double edge: the neighbour has to go, whatever its rank. */
            near[count - 1] = ~*u;
            loss += at[*u].parent < 0 ? at[*u].weight : 0;

            continue;
        }
        near[count++] = last = *u;
        if (at[*u].parent < 0) continue;
        loss += at[*u].weight;
        spared = fmaxf(spared, at[*u].weight);
        if (loss - spared > slack) return (int32_t)(u - graph->neighbours - graph->starts[v]);
    }

    /* The lowest neighbour becomes the parent. The other roots become children. */
    double above = INFINITY;
    for (int32_t i = 0; i < count; i++)
        if (near[i] >= 0 && (lowest < 0 || at[near[i]].rank < at[lowest].rank)) lowest = near[i];
    for (int32_t i = 0; i < count; i++)
        if (near[i] >= 0 && near[i] != lowest) above = fmin(above, at[near[i]].rank);
    if (lowest >= 0 && at[lowest].parent >= 0) loss -= at[lowest].weight;
    const double floor = lowest < 0 ? 0 : at[lowest].rank;
    const double rank =
        floor + fmin(above - floor, 2) * (0.25 + 0.5 * cc_random_unit(&self->random));
    if (loss > slack || rank <= floor || rank >= above) return cc_degree(graph, v);

    if (loss > 0) save(self);
    for (int32_t i = 0; i < count; i++) /* Mark first: taking a vertex orphans its children. */
        if (near[i] >= 0 && near[i] != lowest && at[near[i]].parent >= 0) near[i] = ~near[i];
    const int32_t moved = self->outside[at[v].parent] = self->outside[--self->outside_count];
    at[moved].parent = at[v].parent;
    at[v].rank = rank;
    at[v].parent = lowest;
    self->weight -= cc_weight(graph, v);
    int32_t read = 2 * cc_degree(graph, v);
    for (int32_t i = 0; i < count; i++) {
        if (near[i] < 0) {
            take(self, ~near[i]);
            read += cc_degree(graph, ~near[i]);
        } else if (near[i] != lowest) {
            at[near[i]].parent = v;
        }
    }
    note_progress(self);
    return read;
}

static void anneal(search *self, double work, cc_cost goal) {
    const cc_graph *graph = self->graph;
    double unit = 0, since_ranking = 0;
    for (int32_t i = 0; i < self->outside_count; i++)
        unit += self->at[self->outside[i]].weight / self->outside_count;
    float draws[DRAWS];
    for (int i = 0; i < DRAWS; i++) draws[i] = (float)-log((i + 0.5) / DRAWS);

    const int batch = (int)fmin((double)MOVES_PER_RANKING * graph->size, LARGEST_BATCH);
    for (double done = 0; done < work && self->best > goal;) {
        const float temperature = (float)(unit * (HOTTEST + (COLDEST - HOTTEST) * done / work));
        double spent = MOVE_WORK * batch;
        for (int i = 0; i < batch && self->best > goal; i++) {
            const uint64_t bits = cc_random(&self->random);
            const int32_t v = self->outside[(bits >> 32) * self->outside_count >> 32];
            /* The exponential distribution forgets, so its tail is itself again. */
            const float draw =
                bits % DRAWS ? draws[bits % DRAWS] : draws[0] + draws[bits / DRAWS % DRAWS];
            spent += EDGE_WORK * try_keeping(self, v, temperature * draw);
        }
        save(self);
        if ((since_ranking += batch) >= (double)MOVES_PER_RANKING * graph->size) {
            since_ranking = 0;
            tidy_up(self);
            spent += TIDY_WORK * (double)graph->starts[graph->size];
        }
        cc_spend(self->heap, spent);
        done += spent;
    }
}

static void search_locally(cc_heap *heap, const cc_graph *graph, double work, uint64_t seed,
                           cc_cost goal, uint8_t *taken) {
    memset(taken, 1, graph->size);
    search self = {.heap = heap,
                   .graph = graph,
                   .at = CC_NEW(heap, vertex, graph->size),
                   .outside = CC_NEW(heap, int32_t, graph->size),
                   .scratch = CC_NEW(heap, int32_t, graph->size),
                   .leaders = CC_NEW(heap, int32_t, graph->size),
                   .taken = taken,
                   .random = seed};
    load(&self);
    if (work <= 0 || self.best <= goal) return;
    anneal(&self, work, goal);
    load(&self);
}

cc_status cc_local_search(cc_control *control, const cc_graph *graph, double work, uint64_t seed,
                          const uint64_t *goal, uint8_t *taken) {
    return CC_WITH_HEAP(control,
                        search_locally(heap, graph, work, seed, cc_load_cost(goal), taken));
}
