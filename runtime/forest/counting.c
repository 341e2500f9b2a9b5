/* Counting needs the relaxation of the graph as it is, since the rules keep only one of two ties.
 */
#include "forest/relaxation/completion.h"
#include "forest/relaxation/tighten.h"
#include "tables/partitions/partitions.h"

static void count(cc_heap *heap, const cc_partition_problem *problem, cc_inquiry *inquiry,
                  const cc_graph *graph, const uint8_t *fixed, double unit) {
    cc_reducer reducer;
    cc_relaxation relaxation;
    cc_dual dual = {0};
    double rows[CC_ROW_KINDS] = {0};
    if (unit) {
        cc_reducer_init(&reducer, heap, graph, 0);
        for (int32_t v = 0; v < graph->size; v++) reducer.core.fixed[v] = fixed[v];
        cc_relax_init(&relaxation, &reducer, unit);
        relaxation.found = rows;
        cc_relax_attach(&relaxation);
        cc_relax_link(&relaxation);
        for (cc_cooling cooling = {0}; cooling.pass < 2;) cc_relax_cool(&relaxation, &cooling);
        dual = cc_relax_dual(&relaxation);
    }
    const cc_pruner pruner = cc_forest_pruner(heap, graph, dual, (double[]){0});
    inquiry->row_count = cc_inquire(heap, problem, &pruner, inquiry);
}

cc_status cc_count_forests(cc_control *control, const cc_partition_problem *problem,
                           cc_inquiry *inquiry, const cc_graph *graph, const uint8_t *fixed,
                           double unit) {
    return CC_WITH_HEAP(control, count(heap, problem, inquiry, graph, fixed, unit));
}
