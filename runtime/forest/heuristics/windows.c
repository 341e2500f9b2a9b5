/* Windows grow while they are solved within their work, and shrink when they are not. */
#include "forest/heuristics/windows.h"

#include <math.h>

#include "forest/brancher.h"

static void solve(cc_heap *heap, const cc_region *window, void *context) {
    cc_windowing *self = context;
    cc_windows *windows = self->windows;
    const int32_t size = window->graph.size;
    uint8_t *forced = CC_NEW(heap, uint8_t, 2 * (size_t)size), *fixed = forced + size;
    cc_cost weight = 0;
    for (int32_t v = 0; v < size; v++) {
        forced[v] = window->frozen[v] && window->taken[v];
        fixed[v] = window->frozen[v] && !window->taken[v];
        weight += window->taken[v] * cc_weight(&window->graph, v);
    }
    const cc_instance instance = {window->graph,  forced,     fixed,           window->connected,
                                  windows->rules, self->unit, .is_hasty = true};
    const double work = self->vertex_work * windows->size;
    const bool finished =
        cc_branch_within(heap, &instance, cc_random(&self->random),
                         weight - (cc_random_unit(&self->random) > CC_TUNED(heap, window_ties)),
                         work, window->taken);
    windows->solved += finished;
    const double growth = CC_TUNED(heap, window_growth);
    windows->size *= finished ? growth : pow(growth, -CC_TUNED(heap, window_shrinking));
    cc_free(heap, forced);
}

void cc_solve_windows(cc_heap *heap, const cc_region *region, void *context) {
    cc_windowing *self = context;
    cc_regions regions = cc_regions_of(heap, region);
    for (const double end = heap->control->work + self->work; heap->control->work < end;) {
        cc_regions_begin(&regions);
        double *size = &self->windows->size;
        *size = fmax(fmin(*size, CC_TUNED(heap, window_share) * regions.left),
                     CC_TUNED(heap, least_window));
        int32_t centre = cc_random_below(&self->random, region->graph.size);
        while (regions.left && regions.visited[centre])
            centre = cc_random_below(&self->random, region->graph.size);
        cc_improve_region(&regions, &centre, (int32_t)*size, solve, self);
    }
    cc_regions_free(&regions);
}
