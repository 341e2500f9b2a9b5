/* One pass in sorted order with a union-find, which is quick enough to run after a time limit. */
#include "forest/heuristics/minimal.h"

#include <stdlib.h>

typedef struct {
    float key;
    int32_t vertex;
} keyed;

static int by_key(const void *a, const void *b) {
    const keyed *x = a, *y = b;
    return x->key != y->key ? (x->key > y->key) - (x->key < y->key) : x->vertex - y->vertex;
}

void cc_make_minimal(cc_heap *heap, const cc_graph *graph, uint8_t *taken) {
    const int32_t size = graph->size;
    keyed *order = CC_NEW(heap, keyed, size);
    int32_t *leaders = cc_iota(CC_NEW(heap, int32_t, size), size), count = 0;
    int32_t *seen_by = cc_fill(CC_NEW(heap, int32_t, size), size, -1);
    for (int32_t v = 0; v < size; v++) {
        if (taken[v])
            order[count++] =
                (keyed){(cc_degree(graph, v) - 1) / ((float)cc_weight(graph, v) + 1e-20f), v};
        else
            CC_EACH_NEIGHBOUR(graph, v, u)
                if (*u < v && !taken[*u]) leaders[cc_leader(leaders, v)] = cc_leader(leaders, *u);
    }
    qsort(order, count, sizeof *order, by_key);
    for (int32_t i = 0; i < count; i++) {
        const int32_t v = order[i].vertex;
        bool cycle = false;
        CC_EACH_NEIGHBOUR(graph, v, u) {
            if (taken[*u]) continue;
            if ((cycle = seen_by[cc_leader(leaders, *u)] == v)) break;
            seen_by[cc_leader(leaders, *u)] = v;
        }
        if ((taken[v] = cycle)) continue;
        CC_EACH_NEIGHBOUR(graph, v, u)
            if (!taken[*u]) leaders[cc_leader(leaders, *u)] = cc_leader(leaders, v);
    }
    cc_free(heap, order);
    cc_free(heap, leaders);
    cc_free(heap, seen_by);
}
