/* Simulated annealing after Qin and Zhou, "Solving the undirected feedback vertex set problem by
 * local search". Kept vertices have ranks, and each has at most one neighbour of lower rank, so
 * they form a forest. A move keeps a vertex just above its lowest kept neighbour, and takes the
 * neighbours that would then have two below them. It never has to look for a cycle. */
#include "local_search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In units of a typical weight. */
static const double HOTTEST = 0.3, COLDEST = 0.08;
static const double MOVE_WORK = 35, EDGE_WORK = 4;
enum { LARGEST_BATCH = 512, MOVES_PER_RANKING = 12 /* And vertex. */, DRAWS = 1 << 10 };

typedef struct {
    double rank; /* Infinite while the vertex is taken. */
    float weight;
    int32_t parent; /* Its neighbour of lower rank, or -1. While taken, its place in `outside`. */
} vertex;

typedef struct {
    cc_heap *heap;
    const cc_graph *graph;
    vertex *at;
    int32_t *outside, outside_count, *scratch;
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

/* Keep every taken vertex that closes no cycle, those with few edges for their weight first. */
static void make_minimal(search *self) {
    const cc_graph *graph = self->graph;
    int32_t *leaders = cc_iota(CC_NEW(self->heap, int32_t, graph->size), graph->size);
    int32_t *seen_by = cc_fill(self->scratch, graph->size, -1), count = 0;
    keyed *order = CC_NEW(self->heap, keyed, graph->size);
    for (int32_t v = 0; v < graph->size; v++) {
        if (self->taken[v]) {
            order[count++] = (keyed){(cc_degree(graph, v) - 1) / (self->at[v].weight + 1e-20f), v};
            continue;
        }
        CC_EACH_NEIGHBOUR(graph, v, u)
            if (!self->taken[*u]) leaders[cc_leader(leaders, *u)] = cc_leader(leaders, v);
    }
    qsort(order, count, sizeof *order, by_key);
    self->best = 0;
    for (int32_t i = 0; i < count; i++) {
        const int32_t v = order[i].vertex;
        bool cycle = false;
        CC_EACH_NEIGHBOUR(graph, v, u) {
            if (self->taken[*u]) continue;
            cycle |= seen_by[cc_leader(leaders, *u)] == v;
            seen_by[cc_leader(leaders, *u)] = v;
        }
        if ((self->taken[v] = cycle)) {
            self->best += cc_weight(graph, v);
            continue;
        }
        CC_EACH_NEIGHBOUR(graph, v, u)
            if (!self->taken[*u]) leaders[cc_leader(leaders, *u)] = cc_leader(leaders, v);
    }
    cc_free(self->heap, leaders);
    cc_free(self->heap, order);
}

/* Rank the forest breadth first from random roots. Doing so now and then also undoes the
 * crowding of ranks, and lets trees that point the wrong way take new neighbours. */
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
    if (self->weight < self->best) {
        self->best = self->weight;
        self->unsaved = true;
    }
    return read;
}

static void anneal(search *self, double work, cc_cost goal) {
    const cc_graph *graph = self->graph;
    double unit = 0, since_ranking = 0;
    for (int32_t v = 0; v < graph->size; v++)
        if (self->taken[v]) {
            unit += self->at[v].weight;
            take(self, v);
        }
    unit /= self->outside_count;
    rank_forest(self);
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
            rank_forest(self);
        }
        cc_spend(self->heap, spent);
        done += spent;
    }
}

void cc_search_locally(cc_heap *heap, const cc_graph *graph, double work, uint64_t seed,
                       cc_cost goal, uint8_t *taken) {
    memset(taken, 1, graph->size);
    search self = {.heap = heap,
                   .graph = graph,
                   .at = CC_NEW(heap, vertex, graph->size),
                   .outside = CC_NEW(heap, int32_t, graph->size),
                   .scratch = CC_NEW(heap, int32_t, graph->size),
                   .taken = taken,
                   .random = seed};
    for (int32_t v = 0; v < graph->size; v++)
        self.at[v] = (vertex){0, (float)cc_weight(graph, v), -1};
    make_minimal(&self);
    if (work <= 0 || self.best <= goal) return;
    anneal(&self, work, goal);
    make_minimal(&self);
}
