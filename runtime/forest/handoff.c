/* A hand-off runs on a heap of its own with a limit on its work, so that giving up leaves the
 * search as it was. */
#include "forest/handoff.h"

#include "decompose/order.h"
#include "forest/subcubic/subcubic.h"
#include "tables/partitions/partitions.h"

static cc_graph graph_of(cc_heap *heap, const cc_reducer *reducer) {
    const cc_core *core = &reducer->core;
    int64_t *starts = CC_ZEROS(heap, int64_t, core->size + 2);
    uint64_t *weights = CC_NEW(heap, uint64_t, 2 * (size_t)core->size);
    for (int32_t v = 0; v < core->size; v++) {
        cc_store_cost(weights + 2 * v, cc_weight(reducer->original, core->ids[v]));
        starts[v + 2] = starts[v + 1] + reducer->degrees[v];
    }
    /* Visiting the vertices in order leaves every list sorted, and each start at its place. */
    int32_t *neighbours = CC_NEW(heap, int32_t, starts[core->size + 1]);
    for (int32_t v = 0; v < core->size; v++) {
        CC_EACH_HALF_EDGE(reducer, v, h) neighbours[starts[reducer->heads[h] + 1]++] = v;
    }
    return (cc_graph){core->size, starts, neighbours, weights};
}

static cc_handoff_result apply(cc_reducer *reducer, const cc_graph *graph, const uint8_t *taken,
                               cc_cost limit) {
    for (int32_t v = 0; v < graph->size; v++) limit -= taken[v] * cc_weight(graph, v);
    if (limit < 0) return CC_NO_SOLUTION;
    for (int32_t v = 0; v < graph->size; v++)
        if (taken[v]) cc_take_vertex(reducer, v);
    return CC_SOLVED;
}

static cc_handoff_result try_parity(cc_heap *heap, cc_reducer *reducer, uint64_t *random,
                                    cc_cost limit) {
    const cc_graph graph = graph_of(heap, reducer);
    uint8_t *taken = CC_NEW(heap, uint8_t, graph.size);
    cc_solve_subcubic(heap, &graph, reducer->core.fixed, random, taken);
    return apply(reducer, &graph, taken, limit);
}

static bool is_subcubic(const cc_reducer *self) {
    for (int32_t v = 0, first = -1; v < self->core.size; v++) {
        if (self->core.fixed[v]) continue;
        if (first < 0) first = v;
        if (self->degrees[v] > 3 || cc_core_weight(self, v) != cc_core_weight(self, first))
            return false;
    }
    return true;
}

cc_handoff_result cc_hand_to_parity(cc_reducer *reducer, uint64_t *random, cc_cost limit) {
    volatile cc_handoff_result result = CC_DECLINED;
    const double work = CC_TUNED(reducer->heap, parity_work) * reducer->core.size;
    if (is_subcubic(reducer))
        CC_ATTEMPT(reducer->heap, work, result = try_parity(heap, reducer, random, limit));
    return result;
}

static cc_handoff_result try_partitions(cc_heap *heap, cc_relaxation *relaxation,
                                        cc_branch_report *report, cc_cost limit) {
    cc_reducer *reducer = relaxation->reducer;
    const int32_t size = reducer->core.size, all = reducer->original->size, *ids = report->order;
    int32_t *order = CC_NEW(heap, int32_t, size),
            *numbers = cc_fill(CC_NEW(heap, int32_t, all), all, -1);
    for (int32_t v = 0; v < size; v++) numbers[reducer->core.ids[v]] = v;
    for (int32_t i = 0, count = 0; i < all; i++)
        if (numbers[ids[i]] >= 0) order[count++] = numbers[ids[i]];
    uint8_t *taken = CC_NEW(heap, uint8_t, size);
    const cc_graph graph = graph_of(heap, reducer);
    const cc_instructions program = cc_compile_order(heap, &graph, order);
    const cc_partition_problem problem = {
        program.items,       program.count, &graph,
        reducer->core.fixed, limit,         cc_relax_dual(relaxation),
        &report->summaries};
    const bool found = cc_solve_by_partitions(heap, &problem, taken);
    report->partition_runs++;
    return found ? apply(reducer, &graph, taken, limit) : CC_NO_SOLUTION;
}

cc_handoff_result cc_hand_to_partitions(cc_relaxation *relaxation, cc_branch_report *report,
                                        cc_cost limit, double work) {
    volatile cc_handoff_result result = CC_DECLINED;
    CC_ATTEMPT(relaxation->reducer->heap, work,
               result = try_partitions(heap, relaxation, report, limit));
    return result;
}
