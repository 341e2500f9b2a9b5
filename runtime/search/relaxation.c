/* Prices are found by iterative scaling. At a temperature, each vertex is in each of its states
 * (taken, kept, kept and pointing at an edge) with Boltzmann's odds. Scaling one constraint until
 * it holds in expectation is exact coordinate ascent on the smoothed bound, and needs no exp or
 * log. */
#include "search/relaxation.h"

#include <float.h>
#include <math.h>

static const double LARGEST_POWER = 250, LARGEST_SCALE = 1e108, LARGEST_STEP = 50;
static const double ROOT_ODDS =
    1e-4; /* Not zero, or the root's edges' prices would never settle. */

void cc_relax_init(cc_relaxation *self, cc_reducer *reducer, double unit) {
    cc_heap *heap = reducer->heap;
    const size_t size = reducer->core.size;
    *self = (cc_relaxation){.reducer = reducer,
                            .unit = unit,
                            .weights = CC_NEW(heap, double, size),
                            .odds = CC_NEW(heap, cc_odds, size),
                            .edge_scales = CC_NEW(heap, double, reducer->core.edge_count),
                            .margins = CC_NEW(heap, double, size),
                            .pointed = CC_NEW(heap, double, size),
                            .keeps = CC_NEW(heap, float, size)};
    for (int i = 0; i < 5; i++) self->scratch[i] = CC_NEW(heap, int32_t, size);
}

void cc_relax_attach(cc_relaxation *self) {
    const cc_reducer *reducer = self->reducer;
    self->root = -1;
    for (int32_t v = 0; v < reducer->core.size; v++) {
        const bool fixed = reducer->core.fixed[v];
        self->weights[v] = fixed ? INFINITY : (double)cc_core_weight(reducer, v) / self->unit;
        if (fixed && (self->root < 0 || reducer->degrees[v] > reducer->degrees[self->root]))
            self->root = v;
    }
}

/* Set margins[v] to v's weight less the prices of all constraints that taking it satisfies. */
static void charge(cc_relaxation *self) {
    const cc_core *core = &self->reducer->core;
    for (int32_t v = 0; v < core->size; v++) {
        self->margins[v] = self->weights[v];
        self->pointed[v] = 0;
    }
    for (const cc_edge *edge = core->edges; edge < core->edges + core->edge_count; edge++) {
        self->margins[edge->u] -= edge->price;
        self->margins[edge->v] -= edge->price;
        self->pointed[edge->u] = CC_MAX(self->pointed[edge->u], edge->price);
        self->pointed[edge->v] = CC_MAX(self->pointed[edge->v], edge->price);
    }
    for (const cc_row *row = self->rows.rows.items;
         row < self->rows.rows.items + self->rows.rows.count; row++)
        for (int32_t i = 0; i < row->count; i++)
            self->margins[self->rows.members.items[row->start + i]] -= row->price;
}

static double scale_of(const cc_relaxation *self, float *price) {
    *price = (float)CC_MIN(*price, LARGEST_POWER * self->temperature);
    return *price ? exp(*price / self->temperature) : 1;
}

void cc_relax_heat(cc_relaxation *self, double temperature) {
    cc_core *core = &self->reducer->core;
    self->temperature = temperature;
    for (int32_t v = 0; v < core->size; v++) self->odds[v].kept = 1;
    for (int32_t e = 0; e < core->edge_count; e++) {
        const double scale = self->edge_scales[e] = scale_of(self, &core->edges[e].price);
        self->odds[core->edges[e].u].kept += scale;
        self->odds[core->edges[e].v].kept += scale;
    }
    CC_RESERVE(self->reducer->heap, self->row_scales, self->rows.rows.count);
    self->row_scales.count = self->rows.rows.count;
    for (size_t r = 0; r < self->rows.rows.count; r++)
        self->row_scales.items[r] = scale_of(self, &self->rows.rows.items[r].price);
    charge(self);
    for (int32_t v = 0; v < core->size; v++)
        self->odds[v].taken =
            core->fixed[v] ? 0 : exp(CC_MAX(-self->margins[v] / temperature, -LARGEST_POWER));
    cc_spend(self->reducer->heap, 20.0 * (core->edge_count + self->rows.rows.count + core->size));
}

/* Apply a step to a scale, within bounds, and return the step that was really made. */
static double rescale(double *scale, double step) {
    step = step > 1 / LARGEST_STEP ? CC_MIN(step, LARGEST_STEP) : 1 / LARGEST_STEP;
    const double wanted = *scale * step, before = *scale;
    *scale = wanted < 1 ? 1 : CC_MIN(wanted, LARGEST_SCALE);
    return *scale == wanted ? step : *scale / before;
}

static void scale_row(cc_relaxation *self, size_t r) {
    const cc_row *row = self->rows.rows.items + r;
    const int32_t *members = self->rows.members.items + row->start;
    double kept = 0, spread = 1e-9, *scale = self->row_scales.items + r;
    for (int32_t i = 0; i < row->count; i++) {
        const double chance = cc_keep_chance(self->odds + members[i]);
        kept += chance;
        spread += chance * (1 - chance);
    }
    if (kept <= row->room && *scale == 1) return;
    const double newton = (kept - row->room) / spread;
    const double step =
        rescale(scale, newton > 0 ? 1 + CC_MIN(newton, 4) : 1 / (1 - CC_MAX(newton, -4)));
    for (int32_t i = 0; i < row->count; i++) self->odds[members[i]].taken *= step;
}

static void scale_edge(cc_relaxation *self, const cc_edge *edge, double *scale) {
    cc_odds *ends[2] = {self->odds + edge->u, self->odds + edge->v};
    const double before = *scale;
    double covers[2], others[2];
    for (int i = 0; i < 2; i++) {
        const bool root = (i ? edge->v : edge->u) == self->root;
        others[i] = root ? 1 : CC_MAX(ends[i]->kept - before, 1);
        covers[i] = root ? ROOT_ODDS : ends[i]->taken + before;
    }
    const double square = others[0] * others[1] / (covers[0] * covers[1]);
    if (square <= 1 && before == 1) return;
    const double step = rescale(scale, sqrt(square));
    for (int i = 0; i < 2; i++) {
        ends[i]->taken *= step;
        ends[i]->kept = others[i] + *scale;
    }
}

void cc_relax_sweep(cc_relaxation *self) {
    const cc_core *core = &self->reducer->core;
    /* A stride keeps successive edges apart, so that their divisions overlap. */
    enum { STRIDE = 31 };
    for (int32_t first = 0; first < STRIDE; first++)
        for (int32_t e = first; e < core->edge_count; e += STRIDE)
            scale_edge(self, core->edges + e, self->edge_scales + e);
    for (size_t r = 0; r < self->rows.rows.count; r++) scale_row(self, r);
    cc_spend(self->reducer->heap, 12.0 * core->edge_count + 6.0 * self->rows.members.count);
}

void cc_relax_add_row(cc_relaxation *self, const int32_t *members, int count, int room) {
    cc_heap *heap = self->reducer->heap;
    CC_PUSH(heap, self->rows.rows, (cc_row){(int32_t)self->rows.members.count, count, room, 0});
    CC_PUSH(heap, self->row_scales, 1.0);
    for (int i = 0; i < count; i++) CC_PUSH(heap, self->rows.members, members[i]);
    /* Enforcing the row at once keeps it from being found again. */
    for (int i = 0; i < 2; i++) scale_row(self, self->rows.rows.count - 1);
    for (int i = 0; i < count; i++)
        self->keeps[members[i]] = (float)cc_keep_chance(self->odds + members[i]);
}

static float price_of(const cc_relaxation *self, double scale) {
    return scale > 1 ? (float)(self->temperature * log(scale)) : 0;
}

double cc_relax_evaluate(cc_relaxation *self) {
    cc_core *core = &self->reducer->core;
    double bound = 0, size = 0;
    for (int32_t e = 0; e < core->edge_count; e++)
        bound += core->edges[e].price = price_of(self, self->edge_scales[e]);
    for (size_t r = 0; r < self->rows.rows.count; r++) {
        cc_row *row = self->rows.rows.items + r;
        row->price = price_of(self, self->row_scales.items[r]);
        bound += (double)row->price * (row->count - row->room);
        size += (double)row->price * row->count;
    }
    size += 4 * bound;
    charge(self);
    for (int32_t v = 0; v < core->size; v++) {
        const double kept = v == self->root ? 0 : -self->pointed[v];
        bound += CC_MIN(self->margins[v], kept);
        self->margins[v] -= kept;
    }
    const double terms = 2.0 * core->edge_count + self->rows.members.count + core->size;
    self->slack = 4 * DBL_EPSILON * terms * (size + 1);
    cc_spend(self->reducer->heap, 20.0 * (core->edge_count + self->rows.rows.count));
    return bound - self->slack;
}
