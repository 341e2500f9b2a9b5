/* First elimination orders: by least fill, or by moving across the graph. */
#include <string.h>

#include "base/queue.h"
#include "decompose/order.h"

/* ---- A breadth-first sweep, which suits long and grid-like graphs ---- */

static int32_t sweep_from(const cc_graph *graph, int32_t start, int32_t *queue, uint8_t *seen,
                          uint8_t round) {
    int32_t count = 0;
    seen[queue[count++] = start] = round;
    for (int32_t head = 0; head < count; head++)
        CC_EACH_NEIGHBOUR(graph, queue[head], u)
            if (seen[*u] != round) seen[queue[count++] = *u] = round;
    return count;
}

static void sweep(cc_heap *heap, const cc_graph *graph, int32_t *order) {
    enum { ROUNDS = 3 }; /* Each starts where the last one ended, and so nearer an extreme. */
    uint8_t *seen = CC_ZEROS(heap, uint8_t, graph->size);
    for (int32_t v = 0; v < graph->size; v++) {
        if (seen[v]) continue;
        int32_t count = sweep_from(graph, v, order, seen, 1);
        for (uint8_t round = 2; round <= ROUNDS; round++)
            sweep_from(graph, order[count - 1], order, seen, round);
        order += count;
    }
    cc_free(heap, seen);
}

/* ---- Growing a region, for geometric graphs. Scores only fall, and the oldest tie wins ---- */

static void grow(cc_heap *heap, const cc_graph *graph, cc_order_rule rule, uint64_t seed,
                 int32_t *order) {
    enum { UNSEEN, ON_FRONTIER, PLACED };
    const int32_t size = graph->size, offset = cc_random_below(&seed, size);
    const bool reversed = rule == CC_CARDINALITY;
    uint8_t *state = CC_ZEROS(heap, uint8_t, size);
    uint64_t *scores = CC_NEW(heap, uint64_t, size), clock = 0;
    for (int32_t v = 0; v < size; v++)
        scores[v] = (uint64_t)(reversed ? 2 * size : cc_degree(graph, v)) << 32;
    cc_queue queue = {0};
    for (int32_t placed = 0, next = 0; placed < size;) {
        const int32_t v = queue.count ? cc_queue_pop(&queue).vertex : (next++ + offset) % size;
        if (state[v] == PLACED) continue;
        state[v] = PLACED;
        order[reversed ? size - ++placed : placed++] = v;
        CC_EACH_NEIGHBOUR(graph, v, u) {
            if (state[*u] == PLACED || (state[*u] == ON_FRONTIER && !reversed)) continue;
            if (state[*u] == UNSEEN) scores[*u] += clock++;
            state[*u] = ON_FRONTIER;
            cc_queue_push(heap, &queue, (cc_entry){scores[*u] -= (uint64_t)reversed << 32, *u});
            if (reversed) continue;
            CC_EACH_NEIGHBOUR(graph, *u, w) {
                scores[*w] -= (uint64_t)1 << 32;
                if (state[*w] == ON_FRONTIER)
                    cc_queue_push(heap, &queue, (cc_entry){scores[*w], *w});
            }
        }
        cc_poll(heap);
    }
    cc_free(heap, state);
    cc_free(heap, scores);
    cc_free(heap, queue.items);
}

/* ---- Least fill ---- */

typedef struct {
    int32_t *items; /* May list vertices that are gone. */
    int32_t count, capacity, degree;
    uint64_t score;
} adjacency;

static const uint64_t GONE = UINT64_MAX, TOO_WIDE = UINT64_MAX - 1;

typedef struct {
    cc_heap *heap;
    /* Ties go by chance, or without a seed to the vertex rated last, which stays in the cache. */
    uint64_t random;
    uint32_t clock;
    int widest;
    cc_arena arena;
    adjacency *lists;
    uint64_t *edges; /* Open addressing; 0 is empty. */
    size_t edge_count, edge_mask;
    cc_queue queue;
} eliminator;

static uint64_t edge_key(int32_t u, int32_t v) {
    return (uint64_t)CC_MAX(u, v) << 32 | CC_MIN(u, v);
}

static uint64_t *edge_cell(const eliminator *self, uint64_t key) {
    size_t i = key * 0x9e3779b97f4a7c15 >> 32 & self->edge_mask;
    while (self->edges[i] && self->edges[i] != key) i = (i + 1) & self->edge_mask;
    return self->edges + i;
}

static void reserve_edges(eliminator *self, size_t count) {
    uint64_t *old = self->edges;
    const size_t old_size = old ? self->edge_mask + 1 : 0;
    if (2 * count < old_size) return;
    size_t size = 16;
    while (size < 3 * count) size *= 2;
    self->edges = CC_ZEROS(self->heap, uint64_t, size);
    self->edge_mask = size - 1;
    for (size_t i = 0; i < old_size; i++)
        if (old[i]) *edge_cell(self, old[i]) = old[i];
    cc_free(self->heap, old);
}

static void add_neighbour(eliminator *self, adjacency *list, int32_t u) {
    if (list->count == list->capacity) {
        int32_t *items = CC_TAKE(self->heap, &self->arena, int32_t, (size_t)(list->capacity *= 2));
        list->items = memcpy(items, list->items, list->count * sizeof *items);
    }
    list->items[list->count++] = u;
    list->degree++;
}

static void connect(eliminator *self, int32_t u, int32_t v) {
    reserve_edges(self, self->edge_count + 1);
    uint64_t *cell = edge_cell(self, edge_key(u, v));
    if (*cell) return;
    *cell = edge_key(u, v);
    self->edge_count++;
    add_neighbour(self, self->lists + u, v);
    add_neighbour(self, self->lists + v, u);
}

static const adjacency *tidied(eliminator *self, int32_t v) {
    adjacency *list = self->lists + v;
    int32_t count = 0;
    for (int32_t i = 0; i < list->count; i++)
        if (self->lists[list->items[i]].score != GONE) list->items[count++] = list->items[i];
    list->count = count;
    return list;
}

static void rate(eliminator *self, int32_t v) {
    self->lists[v].score = TOO_WIDE;
    if (self->lists[v].degree > self->widest) return;
    const adjacency *list = tidied(self, v);
    uint64_t fill = 0;
    for (int32_t i = 0; i < list->count; i++)
        for (int32_t j = 0; j < i; j++)
            fill += !*edge_cell(self, edge_key(list->items[i], list->items[j]));
    const uint32_t tie = self->random ? (uint32_t)cc_random(&self->random) : --self->clock;
    cc_entry entry = {fill << 48 | (uint64_t)list->count << 32 | tie, v};
    self->lists[v].score = entry.score;
    cc_queue_push(self->heap, &self->queue, entry);
    cc_spend(self->heap, 40 + 4.0 * list->count * list->count);
}

/* Only the neighbours are rated again, so other vertices' fill may be overrated. */
static void eliminate(eliminator *self, int32_t v) {
    const adjacency *list = tidied(self, v);
    self->lists[v].score = GONE;
    for (int32_t i = 0; i < list->count; i++) {
        self->lists[list->items[i]].degree--;
        for (int32_t j = 0; j < i; j++) connect(self, list->items[i], list->items[j]);
    }
    for (int32_t i = 0; i < list->count; i++) rate(self, list->items[i]);
    cc_spend(self->heap, 100);
}

static void least_fill(cc_heap *heap, const cc_graph *graph, uint64_t seed, int widest,
                       int32_t *order) {
    eliminator self = {.heap = heap,
                       .widest = CC_MIN(widest, CC_MAX_SCOPE),
                       .random = seed,
                       .lists = CC_ZEROS(heap, adjacency, graph->size)};
    reserve_edges(&self, graph->starts[graph->size] / 2);
    for (int32_t v = 0; v < graph->size; v++) {
        self.lists[v].capacity = cc_degree(graph, v) + 2;
        self.lists[v].items = CC_TAKE(heap, &self.arena, int32_t, (size_t)self.lists[v].capacity);
        CC_EACH_NEIGHBOUR(graph, v, u)
            if (*u < v) connect(&self, *u, v);
        cc_poll(heap);
    }
    for (int32_t v = 0; v < graph->size; v++) rate(&self, v);
    while (self.queue.count) {
        cc_entry next = cc_queue_pop(&self.queue);
        if (next.score == self.lists[next.vertex].score) eliminate(&self, *order++ = next.vertex);
    }
    for (int32_t v = 0; v < graph->size; v++)
        if (self.lists[v].score != GONE) *order++ = v;
    cc_arena_clear(heap, &self.arena);
    cc_free(heap, self.lists);
    cc_free(heap, self.edges);
    cc_free(heap, self.queue.items);
}

void cc_greedy_order(cc_heap *heap, const cc_graph *graph, cc_order_rule rule, uint64_t seed,
                     int widest, int32_t *order) {
    if (rule == CC_LEAST_FILL)
        least_fill(heap, graph, seed, widest, order);
    else if (rule == CC_SWEEP)
        sweep(heap, graph, order);
    else
        grow(heap, graph, rule, seed, order);
}

cc_status cc_find_order(cc_control *control, const cc_graph *graph, cc_order_rule rule,
                        uint64_t seed, int widest, int32_t *order) {
    return CC_WITH_HEAP(control, cc_greedy_order(heap, graph, rule, seed, widest, order));
}
