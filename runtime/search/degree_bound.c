#include "search/degree_bound.h"

#include <float.h>

/* The least price at which the vertices worth taking lower edges − vertices by `needed`: a weighted
 * selection, by repeated partition. */
static double knapsack_price(cc_relaxation *self, int64_t needed) {
    const int32_t *degrees = self->reducer->degrees;
    int32_t *open = self->scratch[0], count = 0;
    double *ratios = self->pointed, price = 0;
    for (int32_t v = 0; v < self->reducer->core.size; v++)
        if (degrees[v] > 1 && !self->reducer->core.fixed[v])
            ratios[open[count++] = v] = self->weights[v] / (degrees[v] - 1);
    while (count) {
        price = ratios[open[cc_random_below(&self->random, count)]];
        int64_t below = 0, equal = 0;
        for (int32_t i = 0; i < count; i++) {
            below += ratios[open[i]] < price ? degrees[open[i]] - 1 : 0;
            equal += ratios[open[i]] == price ? degrees[open[i]] - 1 : 0;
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
    const int64_t rank = (int64_t)core->edge_count - core->size + 1;
    const double price = knapsack_price(self, rank);
    double bound = price * (double)rank;
    for (int32_t v = 0; v < core->size; v++) {
        self->margins[v] = self->weights[v] - price * (self->reducer->degrees[v] - 1);
        bound += CC_MIN(self->margins[v], 0);
    }
    self->slack = 8 * DBL_EPSILON * core->size * (price * core->edge_count + 1);
    cc_spend(self->reducer->heap, 15.0 * core->size);
    return bound - self->slack;
}
