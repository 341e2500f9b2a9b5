/* The entry point for dense tables, and the two calls by which checkpoints.c makes and drops them.
 */
#include <string.h>

#include "decompose/forecast.h"
#include "tables/checkpoints.h"
#include "tables/dense/recover.h"
#include "tables/dense/steps.h"
#include "tables/dense/table.h"
#include "tables/dense/union.h"
#include "tables/fuse.h"

/* The table without positions. */
static cc_dense_table *unit_table(cc_dense_run *run) {
    cc_dense_table *table = cc_new_dense(run, &(cc_array){0}, run->kernels->vector_bytes);
    cc_clear(run, table->array.data, table->bytes);
    const cc_cost one = cc_with_one_more(run, run->zero, 0);
    memcpy(table->array.data, &one, run->kernels->entry_bytes);
    return table;
}

static cc_node *compute(void *engine, cc_node *node, const cc_node *limit, bool spent) {
    cc_dense_run *run = engine;
    const double work_before = run->heap->control->work;
    cc_arena_reset(run->heap, &run->scratch);
    cc_dense_table *unit = node->left < 0 ? unit_table(run) : NULL;
    cc_dense_table *left = unit ? unit : run->tree.nodes[node->left].table;
    cc_dense_table *table =
        node->right < 0 ? cc_dense_steps(run, &node, limit, left)
                        : cc_dense_union(run, node, left, run->tree.nodes[node->right].table);
    cc_drop_dense(run, unit);
    node->table = table;
    node->bytes = sizeof *table + table->array.count * sizeof(cc_axis) + table->bytes;
    const double work = run->heap->control->work - work_before;
    node->effort = node->right < 0
                       ? node->bytes
                       : CC_MAX(node->bytes, (size_t)(work / cc_dense_rates(1).step_word));
    return node;
}

static void drop(void *engine, void *table) {
    cc_drop_dense(engine, table);
}

/* A vertex's edges commute. Those to positions that it has opened go last, since they make the
 * table larger. */
static void sort_edges(cc_node *node) {
    uint64_t opened = 0;
    for (cc_op *op = node->ops; op < node->ops + node->op_count; op++) {
        if (op->code == CC_OPEN) opened |= cc_bit(op->slot);
        if (op->code != CC_EDGE || opened >> op->other & 1) continue;
        const cc_op edge = *op;
        cc_op *place = op;
        for (; place > node->ops && place[-1].code == CC_EDGE && opened >> place[-1].other & 1;
             place--)
            place[0] = place[-1];
        *place = edge;
    }
}

static void run_dense(cc_heap *heap, const cc_dense_problem *problem,
                      const cc_dense_kernels *kernels, cc_dense_answer *answer, uint8_t *choices) {
    cc_dense_run run = {heap, problem, kernels,
                        .buffers = CC_ZEROS(heap, cc_buffer, heap->control->threads)};
    memset(&run.zero, kernels->zero_byte, kernels->entry_bytes);
    memset(&run.impossible, kernels->zero_byte, kernels->cost_bytes);
    run.room = kernels->normalise ? run.impossible : CC_INFINITE;
    run.tree = (cc_nodes){heap, .engine = &run, compute, drop};
    cc_fuse(&run.tree, problem->program, problem->length, 1, 0);
    for (int32_t i = 0; i < run.tree.count; i++) sort_edges(run.tree.nodes + i);

    const cc_dense_table *root = cc_evaluate(&run.tree, run.tree.count - 1, choices);
    const cc_cost cost =
        kernels->cost_bytes ? cc_cost_at(&run, root, root->array.data) : root->base;
    cc_store_cost(answer->least, cost);
    memcpy(answer->entry, root->array.data, kernels->entry_bytes);
    if (kernels->magnitude) answer->magnitude = kernels->magnitude(root->array.data);
    if (choices && cost <= cc_load_cost(problem->limit))
        cc_dense_recover(&run, cost, answer->magnitude, choices);
}

cc_status cc_run_dense(cc_control *control, const cc_dense_problem *problem,
                       const cc_dense_kernels *const *kernels, cc_dense_answer *answer,
                       uint8_t *choices) {
    return CC_WITH_HEAP(control, run_dense(heap, problem, kernels[control->isa], answer, choices));
}
