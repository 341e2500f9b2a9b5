#include "search/relaxation/degree_bound.h"

#include <float.h>

/* What taking v lowers edges − vertices by, at most. In a connected solution, a vertex without a
 * taken neighbour shares an edge with its parent. */
static int32_t gain_of(const cc_relaxation *self, int32_t v) {
    return self->reducer->degrees[v] - 1 -
           (self->lonely && self->lonely[self->reducer->core.ids[v]]);
}

/* The least price at which the vertices worth taking lower edges − vertices by `needed`: a weighted
 * selection, by repeated partition. */
static double knapsack_price(cc_relaxation *self, int64_t needed) {
    int32_t *gains = self->scratch[1];
    int32_t *open = self->scratch[0], count = 0;
    double *ratios = self->pointed, price = 0;
    for (int32_t v = 0; v < self->reducer->core.size; v++)
        if ((gains[v] = gain_of(self, v)) > 0 && !self->reducer->core.fixed[v])
            ratios[open[count++] = v] = self->weights[v] / gains[v];
    while (count) {
        price = ratios[open[cc_random_below(&self->random, count)]];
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

double cc_degree_bound(cc_relaxation *self) {
    const cc_core *core = &self->reducer->core;
    const bool rootless = self->lonely && !self->reducer->taken_count; /* One has no parent. */
    const int64_t rank = (int64_t)core->edge_count - core->size + 1 - rootless;
    const double price = rank > 0 ? knapsack_price(self, rank) : 0;
    double bound = price * (double)rank;
    for (int32_t v = 0; v < core->size; v++) {
        self->margins[v] = self->weights[v] - price * gain_of(self, v);
        bound += CC_MIN(self->margins[v], 0);
    }
    self->slack = 8 * DBL_EPSILON * core->size * (price * (core->edge_count + core->size) + 1);
    cc_spend(self->reducer->heap, 15.0 * core->size);
    return bound - self->slack;
}
