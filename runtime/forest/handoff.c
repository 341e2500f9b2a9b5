/* A hand-off runs on a heap of its own with a limit on its work, so that giving up leaves the
 * search as it was. */
#include "forest/handoff.h"

#include "decompose/order.h"
#include "forest/dolls.h"
#include "forest/relaxation/completion.h"
#include "forest/subcubic/subcubic.h"
#include "tables/partitions/partitions.h"

/* Whole components of the core, as a graph of their own. */
typedef struct {
    cc_graph graph;
    int32_t *vertices; /* Their numbers in the core. */
    uint8_t *taken;
} part;

/* Without `members`, all vertices are. A fixed one weighs more than `limit`. */
static part part_of(cc_heap *heap, const cc_reducer *reducer, const bool *members, cc_cost limit) {
    const cc_core *core = &reducer->core;
    int32_t *vertices = CC_NEW(heap, int32_t, core->size), size = 0;
    int32_t *numbers = CC_NEW(heap, int32_t, core->size);
    int64_t *starts = CC_ZEROS(heap, int64_t, core->size + 2);
    uint64_t *weights = CC_NEW(heap, uint64_t, 2 * (size_t)core->size);
    for (int32_t v = 0; v < core->size; v++) {
        if (members && !members[v]) continue;
        cc_store_cost(weights + 2 * size, CC_MIN(cc_core_weight(reducer, v), limit + 1));
        starts[size + 2] = starts[size + 1] + reducer->degrees[v];
        numbers[v] = size;
        vertices[size++] = v;
    }
    /* Visiting the vertices in order leaves every list sorted, and each start at its place. */
    int32_t *neighbours = CC_NEW(heap, int32_t, starts[size + 1]);
    for (int32_t i = 0; i < size; i++) {
        CC_EACH_HALF_EDGE(reducer, vertices[i], h)
        neighbours[starts[numbers[reducer->heads[h]] + 1]++] = i;
    }
    return (part){{size, starts, neighbours, weights}, vertices, CC_NEW(heap, uint8_t, size)};
}

static cc_handoff_result apply(cc_reducer *reducer, const part *own, cc_cost limit) {
    for (int32_t v = 0; v < own->graph.size; v++)
        limit -= own->taken[v] * cc_weight(&own->graph, v);
    if (limit < 0) return CC_NO_SOLUTION;
    for (int32_t v = 0; v < own->graph.size; v++)
        if (own->taken[v]) cc_take_vertex(reducer, own->vertices[v]);
    return CC_SOLVED;
}

static cc_handoff_result try_dolls(cc_heap *heap, cc_reducer *reducer, const bool *members,
                                   cc_cost limit) {
    const part own = part_of(heap, reducer, members, limit);
    if (!cc_suits_dolls(heap, &own.graph, limit)) return CC_DECLINED;
    return cc_open_dolls(heap, &own.graph, limit, own.taken) ? apply(reducer, &own, limit)
                                                             : CC_NO_SOLUTION;
}

cc_handoff_result cc_hand_to_dolls(cc_reducer *reducer, int32_t *const *scratch, cc_cost limit) {
    const cc_core *core = &reducer->core;
    int32_t *leaders = cc_iota(scratch[0], core->size);
    int32_t *sizes = cc_fill(scratch[1], core->size, 0), largest = 0;
    for (const cc_edge *edge = core->edges; edge < core->edges + core->edge_count; edge++)
        leaders[cc_leader(leaders, edge->v)] = cc_leader(leaders, edge->u);
    for (int32_t v = 0; v < core->size; v++)
        if (++sizes[cc_leader(leaders, v)] > sizes[largest]) largest = cc_leader(leaders, v);
    const int32_t count = core->size - sizes[largest];
    if (!count) return CC_DECLINED;
    bool *members = (bool *)sizes;
    for (int32_t v = 0; v < core->size; v++) members[v] = cc_leader(leaders, v) != largest;
    volatile cc_handoff_result result = CC_DECLINED;
    CC_ATTEMPT(reducer->heap, CC_TUNED(reducer->heap, split_work) * (count + 20),
               result = try_dolls(heap, reducer, members, limit));
    return result;
}

static cc_handoff_result try_parity(cc_heap *heap, cc_reducer *reducer, uint64_t *random,
                                    cc_cost limit) {
    const part own = part_of(heap, reducer, NULL, limit);
    cc_solve_subcubic(heap, &own.graph, reducer->core.fixed, random, own.taken);
    return apply(reducer, &own, limit);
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
    const part own = part_of(heap, reducer, NULL, limit);
    const cc_instructions program = cc_compile_order(heap, &own.graph, order);
    uint8_t *allowed = CC_NEW(heap, uint8_t, size);
    uint64_t *costs = CC_ZEROS(heap, uint64_t, 4 * (size_t)size);
    for (int32_t v = 0; v < size; v++) {
        allowed[v] = reducer->core.fixed[v] ? 1 : 3;
        cc_store_cost(costs + 4 * (size_t)v + 2, cc_weight(&own.graph, v));
    }
    cc_partition_problem problem = {report->spec, program.items, program.count, allowed,
                                    .costs = {costs, NULL, size, 2}};
    cc_store_cost(problem.limit, limit);
    const cc_pruner pruner =
        cc_forest_pruner(heap, &own.graph, cc_relax_dual(relaxation), &report->summaries);
    const bool found = cc_inquire(heap, &problem, &pruner, &(cc_inquiry){CC_CHEAPEST, own.taken});
    report->partition_runs++;
    return found ? apply(reducer, &own, limit) : CC_NO_SOLUTION;
}

cc_handoff_result cc_hand_to_partitions(cc_relaxation *relaxation, cc_branch_report *report,
                                        cc_cost limit, double work) {
    volatile cc_handoff_result result = CC_DECLINED;
    CC_ATTEMPT(relaxation->reducer->heap, work,
               result = try_partitions(heap, relaxation, report, limit));
    return result;
}
