/* Making a solution connected, as a start for annealing: grow a tree from one taken vertex,
 * always by the lightest path to another. */
#include <math.h>
#include <string.h>

#include "base/queue.h"
#include "graphs/graph.h"
#include "forest/api.h"

/* Doubles that are not negative sort as their bits do. */
static cc_entry entry_of(double distance, int32_t v) {
    cc_entry entry = {.vertex = v};
    memcpy(&entry.score, &distance, sizeof distance);
    return entry;
}

static void connect(cc_heap *heap, const cc_graph *graph, uint8_t *taken) {
    double *distances = CC_NEW(heap, double, graph->size);
    int32_t *steps = CC_NEW(heap, int32_t, graph->size), missing = 0;
    bool *joined = CC_ZEROS(heap, bool, graph->size);
    cc_queue queue = {0};
    for (int32_t v = 0; v < graph->size; v++) {
        distances[steps[v] = v] = taken[v] && !missing ? 0 : INFINITY;
        if (taken[v] && !missing++) cc_queue_push(heap, &queue, entry_of(0, v));
    }
    while (queue.count && missing) {
        const cc_entry next = cc_queue_pop(&queue);
        int32_t v = next.vertex;
        if (next.score > entry_of(distances[v], v).score) continue;
        if (taken[v] && !joined[v]) {
            for (; !joined[v]; v = steps[v]) {
                missing -= taken[v];
                taken[v] = joined[v] = true;
                cc_queue_push(heap, &queue, entry_of(distances[v] = 0, v));
            }
            continue;
        }
        CC_EACH_NEIGHBOUR(graph, v, u) {
            const double distance = distances[v] + (taken[*u] ? 0 : (double)cc_weight(graph, *u));
            if (distance >= distances[*u]) continue;
            steps[*u] = v;
            cc_queue_push(heap, &queue, entry_of(distances[*u] = distance, *u));
        }
    }
}

cc_status cc_connect(cc_control *control, const cc_graph *graph, uint8_t *taken) {
    return CC_WITH_HEAP(control, connect(heap, graph, taken));
}
