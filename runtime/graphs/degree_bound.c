#include "graphs/degree_bound.h"

#include <float.h>
#include <math.h>

/* The least price of a unit of gain at which the vertices worth taking have enough: a weighted
 * selection, by repeated partition. */
static double price_of(const cc_knapsack *self, int64_t needed, double *ratios, int32_t *open,
                       uint64_t *random) {
    const int32_t *gains = self->gains;
    int32_t count = 0;
    double price = 0;
    for (int32_t v = 0; v < self->size; v++)
        if (gains[v] > 0 && !isinf(self->weights[v]))
            ratios[open[count++] = v] = self->weights[v] / gains[v];
    while (count) {
        price = ratios[open[cc_random_below(random, count)]];
        int64_t below = 0, equal = 0;
        for (int32_t i = 0; i < count; i++) {
            below += ratios[open[i]] < price ? gains[open[i]] : 0;
            equal += ratios[open[i]] == price ? gains[open[i]] : 0;
        }
        const bool too_high = below >= needed;
        if (!too_high && (needed -= below + equal) <= 0) break;
        int32_t left = 0;
        for (int32_t i = 0; i < count; i++)
            if (too_high ? ratios[open[i]] < price : ratios[open[i]] > price)
                open[left++] = open[i];
        count = left;
    }
    return price;
}

double cc_knapsack_bound(const cc_knapsack *self, int64_t needed, double *margins, double *slack,
                         int32_t *scratch, uint64_t *random) {
    const double price = needed > 0 ? price_of(self, needed, margins, scratch, random) : 0;
    double bound = price * (double)needed, all_gains = 0;
    for (int32_t v = 0; v < self->size; v++) {
        margins[v] = self->weights[v] - price * self->gains[v];
        bound += CC_MIN(margins[v], 0);
        all_gains += self->gains[v] + 2;
    }
    *slack = 8 * DBL_EPSILON * self->size * (price * all_gains + 1);
    return bound - *slack;
}

cc_cost *cc_knapsack_table(cc_heap *heap, const int32_t *gains, int32_t size, cc_cost lightest,
                           int64_t *most) {
    int32_t highest = 0;
    size_t all_gains = 0;
    for (int32_t v = 0; v < size; v++) {
        highest = CC_MAX(highest, gains[v]);
        all_gains += CC_MAX(gains[v], 0);
    }
    int32_t *counts = CC_ZEROS(heap, int32_t, highest + 1);
    for (int32_t v = 0; v < size; v++) counts[CC_MAX(gains[v], 0)]++;
    cc_cost *table = CC_NEW(heap, cc_cost, all_gains + 1), total = table[ *most = 0] = 0;
    for (int32_t gain = highest; gain > 0; gain--)
        for (int32_t i = 0; i < counts[gain]; i++) {
            total += lightest;
            for (int32_t unit = 0; unit < gain; unit++) table[++*most] = total;
        }
    cc_free(heap, counts);
    return table;
}

static void bound_graph(cc_heap *heap, const cc_graph *graph, double *bound) {
    const int32_t size = graph->size;
    double *weights = CC_NEW(heap, double, size), slack;
    int32_t *gains = CC_NEW(heap, int32_t, size);
    int64_t needed = graph->starts[size] / 2 + 1;
    for (int32_t v = 0; v < size; v++) {
        weights[v] = (double)cc_weight(graph, v);
        gains[v] = CC_MAX(cc_degree(graph, v) - 1, 0);
        needed -= cc_degree(graph, v) > 0;
    }
    *bound =
        cc_knapsack_bound(&(cc_knapsack){size, weights, gains}, needed, CC_NEW(heap, double, size),
                          &slack, CC_NEW(heap, int32_t, size), &(uint64_t){0});
}

cc_status cc_bound_by_degrees(cc_control *control, const cc_graph *graph, double *bound) {
    return CC_WITH_HEAP(control, bound_graph(heap, graph, bound));
}
