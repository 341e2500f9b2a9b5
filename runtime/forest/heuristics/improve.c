/* The entry point of local search, which shares out its work among regions. */
#include <math.h>

#include "forest/heuristics/annealing.h"
#include "forest/heuristics/minimal.h"
#include "forest/heuristics/windows.h"

/* Small regions suit grids, and large ones networks with hubs. The seed picks among them. */
static const int REGION_SIZES[] = {1000, 4000, 250};

static int32_t affordable_regions(cc_heap *heap, const cc_region *whole, double work) {
    return (int32_t)fmin(
        1e9, fmax(1, work / (cc_region_work(whole) + 1) / CC_TUNED(heap, region_set_ups)));
}

static void anneal(cc_heap *heap, const cc_region *whole, cc_annealing annealing) {
    const int32_t size = whole->graph.size,
                  affordable = affordable_regions(heap, whole, annealing.work);
    const int32_t count = CC_MAX(1, CC_MIN(size / REGION_SIZES[annealing.random % 3], affordable));
    const int passes =
        count == 1 ? 1 : CC_MIN((int)CC_TUNED(heap, region_passes), affordable / count);
    annealing.work /= count * passes;
    cc_regions regions = cc_regions_of(heap, whole);
    for (int pass = 0; pass < passes; pass++) {
        cc_regions_begin(&regions);
        int32_t next = cc_random_below(&annealing.random, size);
        for (int32_t r = count; r; r--)
            cc_improve_region(&regions, &next, regions.left / r, cc_anneal, &annealing);
    }
}

/* A window is set up from its region, so that it costs no more on a huge graph. */
static void solve_windows(cc_heap *heap, const cc_region *whole, cc_windowing windowing) {
    const int32_t size = whole->graph.size;
    const double work = windowing.work, end = heap->control->work + work;
    windowing.vertex_work =
        fmax(CC_TUNED(heap, window_vertex_work), work / size / CC_TUNED(heap, window_passes));
    const int32_t wanted =
        (int32_t)fmin(size, CC_TUNED(heap, windows_per_region) * windowing.windows->size);
    const int32_t count = size / wanted;
    windowing.work =
        fmin(work, fmax(work / count, CC_TUNED(heap, region_set_ups) * cc_region_work(whole)));
    cc_regions regions = cc_regions_of(heap, whole);
    cc_regions_begin(&regions);
    int32_t next = cc_random_below(&windowing.random, size);
    for (int32_t r = count; r && heap->control->work < end; r--)
        cc_improve_region(&regions, &next, regions.left / r, cc_solve_windows, &windowing);
}

static void improve(cc_heap *heap, const cc_graph *graph, const cc_improvement *how,
                    uint8_t *taken) {
    const cc_region whole = {*graph, taken,
                             how->forced ? how->forced : CC_ZEROS(heap, uint8_t, graph->size),
                             how->forced};
    if (!whole.connected) cc_make_minimal(heap, graph, taken);
    double weight = 0, count = 0;
    for (int32_t v = 0; v < graph->size; v++)
        weight += taken[v] * (double)cc_weight(graph, v), count += taken[v] && cc_weight(graph, v);
    if (how->work <= 0 || !weight) return;
    if (how->windows)
        solve_windows(heap, &whole,
                      (cc_windowing){how->windows, weight / count, how->work, 0, how->seed});
    else
        anneal(heap, &whole, (cc_annealing){weight / count, how->work, how->restarts, how->seed});
    if (!whole.connected) cc_make_minimal(heap, graph, taken);
}

cc_status cc_improve(cc_control *control, const cc_graph *graph, const cc_improvement *how,
                     uint8_t *taken) {
    return CC_WITH_HEAP(control, improve(heap, graph, how, taken));
}
