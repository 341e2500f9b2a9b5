/* The two calls by which checkpoints.c makes and drops tables of blocks. */
#include "tables/blocks/evaluate.h"

#include "tables/blocks/layout.h"
#include "tables/blocks/pipeline.h"
#include "tables/blocks/step.h"
#include "tables/blocks/union.h"
#include "tables/fuse.h"

static const cc_table *unit_table(void) {
    static cc_word one = 1;
    static cc_layer layer = {.words = &one};
    static cc_block block = {.layers = &layer, .layer_count = 1, .size = 1};
    static const cc_table table = {.blocks = &block, .count = 1};
    return &table;
}

static cc_node *compute(void *engine, cc_node *node, const cc_node *limit, bool spent) {
    cc_run *run = engine;
    cc_table *below = node->left < 0 ? NULL : run->tree.nodes[node->left].table, *table;
    const cc_table *left = below ? below : unit_table();
    const cc_node *last = limit;
    if (node->right >= 0)
        table = cc_union(run, node, left, run->tree.nodes[node->right].table, &last);
    else if ((last = cc_pipeline_end(run, node, limit, &left->layout.axes, (double)left->bytes)))
        table = cc_run_pipeline(run, node, last, left, spent ? &below->pool : NULL);
    else
        table = cc_step(run, last = node, left);
    node += last - node;
    node->table = table;
    node->effort = node->bytes = table->bytes;
    return node;
}

static void drop(void *engine, void *table) {
    cc_drop(engine, table);
}

void cc_plan_blocks(cc_run *run) {
    const cc_problem *problem = run->problem;
    run->tree = (cc_nodes){run->heap, .engine = run, compute, drop};
    cc_fuse(&run->tree, problem->program, problem->length, run->algebra->key_bits,
            cc_edge_bits(run));
    cc_lay_out(run);
}

const cc_table *cc_table_of(cc_run *run, int32_t node, bool checkpoints) {
    return node < 0 ? unit_table() : cc_evaluate(&run->tree, node, checkpoints);
}
