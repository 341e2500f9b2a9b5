/* Counting needs the relaxation of the graph as it is, since the rules keep only one of two ties.
 */
#include <string.h>

#include "forest/relaxation/tighten.h"
#include "tables/partitions/partitions.h"

static void count(cc_heap *heap, cc_partition_problem problem, double unit, cc_count *counting) {
    cc_reducer reducer;
    cc_relaxation relaxation;
    double rows[CC_ROW_KINDS] = {0};
    if (unit) {
        cc_reducer_init(&reducer, heap, problem.graph, 0);
        memcpy(reducer.core.fixed, problem.fixed, problem.graph->size);
        cc_relax_init(&relaxation, &reducer, unit);
        relaxation.found = rows;
        cc_relax_attach(&relaxation);
        cc_relax_link(&relaxation);
        for (cc_cooling cooling = {0}; cooling.pass < 2;) cc_relax_cool(&relaxation, &cooling);
        problem.dual = cc_relax_dual(&relaxation);
    }
    cc_count_by_partitions(heap, &problem, counting);
}

cc_status cc_count_solutions(cc_control *control, const cc_graph *graph, const uint8_t *fixed,
                             const cc_instruction *program, size_t length, const uint64_t *limit,
                             double unit, cc_count *counting) {
    const cc_partition_problem problem = {program, length, graph, fixed, cc_load_cost(limit)};
    return CC_WITH_HEAP(control, count(heap, problem, unit, counting));
}
