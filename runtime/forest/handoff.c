/* A hand-off runs on a heap of its own with a limit on its work, so that giving up leaves the
 * search as it was. */
#include "forest/handoff.h"

#include <string.h>

#include "decompose/order.h"
#include "forest/dolls.h"
#include "forest/subcubic/subcubic.h"
#include "tables/api.h"
#include "tables/partitions/partitions.h"

/* The part as a graph of its own. `vertices` receives its vertices' numbers in the core. */
static cc_graph graph_of(cc_heap *heap, const cc_reducer *reducer, const uint8_t *part,
                         int32_t *vertices) {
    const cc_core *core = &reducer->core;
    int32_t *numbers = CC_NEW(heap, int32_t, core->size), size = 0;
    int64_t *starts = CC_ZEROS(heap, int64_t, core->size + 2);
    uint64_t *weights = CC_NEW(heap, uint64_t, 2 * (size_t)core->size);
    for (int32_t v = 0; v < core->size; v++) {
        if (!part[v]) continue;
        cc_store_cost(weights + 2 * size, cc_weight(reducer->original, core->ids[v]));
        starts[size + 2] = starts[size + 1] + reducer->degrees[v];
        vertices[numbers[v] = size++] = v;
    }
    /* Visiting the vertices in order leaves every list sorted, and each start at its place. */
    int32_t *neighbours = CC_NEW(heap, int32_t, starts[size + 1]);
    for (int32_t i = 0; i < size; i++) CC_EACH_HALF_EDGE(reducer, vertices[i], h)
    neighbours[starts[numbers[reducer->heads[h]] + 1]++] = i;
    return (cc_graph){size, starts, neighbours, weights};
}

static bool is_affordable(cc_heap *heap, const cc_graph *graph, const cc_algebra *algebra,
                          int32_t *order) {
    cc_forecast *forecasts = CC_NEW(heap, cc_forecast, graph->size);
    const double allowed = heap->control->work_limit;
    cc_greedy_order(heap, graph, CC_LEAST_FILL, 0, CC_MAX_SCOPE, order);
    for (double annealing = 0;; annealing = allowed / 8) {
        cc_anneal_order(heap, graph, &(cc_table_kind){algebra}, annealing, 1, order, forecasts);
        double work = 0;
        for (int32_t v = 0; v < graph->size; v++) work += forecasts[v].work;
        if (work < allowed) return true;
        if (annealing || work > 30 * allowed) return false;
    }
}

static cc_handoff_result try_tables(cc_heap *heap, cc_handoff *self, cc_reducer *reducer,
                                    cc_graph graph, const int32_t *vertices, cc_cost limit) {
    const cc_algebra *algebra = self->algebra;
    int32_t *order = CC_NEW(heap, int32_t, graph.size);
    if (!is_affordable(heap, &graph, algebra, order)) return CC_DECLINED;

    uint8_t *allowed = CC_ZEROS(heap, uint8_t, graph.size),
            *choices = CC_NEW(heap, uint8_t, graph.size);
    uint64_t *factors = CC_NEW(heap, uint64_t, (size_t)graph.size * algebra->choice_count),
             no_factors[1];
    for (int32_t v = 0; v < graph.size; v++)
        for (int choice = 0; choice < algebra->choice_count; choice++) {
            const bool taken = algebra->choices[choice].taken;
            allowed[v] |= !(taken && reducer->core.fixed[vertices[v]]) << choice;
            factors[v * algebra->choice_count + choice] = taken ? cc_random(&self->random) : 1;
        }
    const cc_instructions program = cc_compile_order(heap, &graph, order);
    cc_problem problem = {algebra, program.items, program.count, graph, allowed,
                          factors, no_factors,    {0, 0},        false, CC_AUTO};
    cc_store_cost(problem.limit, limit);
    cc_control control = *heap->control;
    cc_answer answer;
    const cc_status status = cc_run_program(&control, &problem, &answer, choices);
    cc_release(answer.layers);
    heap->control->work = control.work;
    if (status != CC_OK) return CC_DECLINED;

    self->report->table_runs++;
    for (int32_t v = 0; v < graph.size && answer.count; v++)
        if (algebra->choices[choices[v]].taken) cc_take_vertex(reducer, vertices[v]);
    return answer.count ? CC_SOLVED : CC_NO_SOLUTION;
}

static cc_handoff_result apply(cc_reducer *reducer, const cc_graph *graph, const int32_t *vertices,
                               const uint8_t *taken, cc_cost limit) {
    for (int32_t v = 0; v < graph->size; v++) limit -= taken[v] * cc_weight(graph, v);
    if (limit < 0) return CC_NO_SOLUTION;
    for (int32_t v = 0; v < graph->size; v++)
        if (taken[v]) cc_take_vertex(reducer, vertices[v]);
    return CC_SOLVED;
}

static cc_handoff_result try_part(cc_heap *heap, cc_handoff *self, cc_reducer *reducer,
                                  const uint8_t *part, cc_cost limit) {
    int32_t *vertices = CC_NEW(heap, int32_t, reducer->core.size);
    const cc_graph graph = graph_of(heap, reducer, part, vertices);
    uint8_t *fixed = CC_NEW(heap, uint8_t, graph.size), *taken = CC_NEW(heap, uint8_t, graph.size);
    for (int32_t v = 0; v < graph.size; v++) fixed[v] = reducer->core.fixed[vertices[v]];
    if (cc_suits_dolls(heap, &graph, fixed, limit)) {
        const bool found = cc_open_dolls(heap, &graph, fixed, limit, taken);
        self->report->doll_runs++;
        return found ? apply(reducer, &graph, vertices, taken, limit) : CC_NO_SOLUTION;
    }
    if (self->report->draws + graph.size > self->report->draw_limit) return CC_DECLINED;
    cc_handoff_result result;
    if (cc_is_subcubic(reducer, part)) {
        cc_solve_subcubic(heap, &graph, fixed, &self->random, taken);
        self->report->parity_runs++;
        result = apply(reducer, &graph, vertices, taken, limit);
    } else {
        result = try_tables(heap, self, reducer, graph, vertices, limit);
    }
    self->report->draws += result == CC_DECLINED ? 0 : graph.size;
    return result;
}

cc_handoff_result cc_hand_off(cc_handoff *self, cc_reducer *reducer, const uint8_t *part,
                              cc_cost limit, double work) {
    volatile cc_handoff_result result = CC_DECLINED;
    CC_ATTEMPT(reducer->heap, work, result = try_part(heap, self, reducer, part, limit));
    return result;
}

static cc_handoff_result try_partitions(cc_heap *heap, cc_handoff *self, cc_relaxation *relaxation,
                                        const int32_t *ids, cc_cost limit) {
    cc_reducer *reducer = relaxation->reducer;
    const int32_t size = reducer->core.size, all = reducer->original->size;
    int32_t *vertices = CC_NEW(heap, int32_t, size), *order = CC_NEW(heap, int32_t, size),
            *numbers = cc_fill(CC_NEW(heap, int32_t, all), all, -1);
    for (int32_t v = 0; v < size; v++) numbers[reducer->core.ids[v]] = v;
    for (int32_t i = 0, count = 0; i < all; i++)
        if (numbers[ids[i]] >= 0) order[count++] = numbers[ids[i]];
    uint8_t *taken = memset(CC_NEW(heap, uint8_t, size), true, size);
    const cc_graph graph = graph_of(heap, reducer, taken, vertices);
    const cc_instructions program = cc_compile_order(heap, &graph, order);
    const cc_partition_problem problem = {
        program.items,           program.count, &graph,
        reducer->core.fixed,     limit,         cc_relax_pricer(relaxation),
        &self->report->summaries};
    const bool found = cc_solve_by_partitions(heap, &problem, taken);
    self->report->partition_runs++;
    return found ? apply(reducer, &graph, vertices, taken, limit) : CC_NO_SOLUTION;
}

cc_handoff_result cc_hand_to_partitions(cc_handoff *self, cc_relaxation *relaxation,
                                        const int32_t *order, cc_cost limit, double work) {
    volatile cc_handoff_result result = CC_DECLINED;
    CC_ATTEMPT(relaxation->reducer->heap, work,
               result = try_partitions(heap, self, relaxation, order, limit));
    return result;
}
