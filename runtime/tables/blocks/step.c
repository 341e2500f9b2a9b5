/* A step first follows its instructions on keys alone, to list which block leads to which. Only
 * then does it touch any words, so that each block of the result is built in one go. */
#include "tables/blocks/step.h"

#include "tables/blocks/table.h"

/* Nominal nanoseconds. */
static const double JOB_WORK = 120, WORD_WORK = 0.7, NODE_WORK = 500;

cc_pins cc_pins_of(const cc_run *run, const cc_axes *axes) {
    cc_pins pins = {0, 0};
    for (int i = 0; i < axes->count && run->pinned; i++)
        if (run->pinned[axes->vertices[i]] >= 0) {
            pins.mask |= cc_field_mask(run, axes->slots[i]);
            pins.value |= cc_field_of(run, axes->slots[i], run->pinned[axes->vertices[i]]);
        }
    return pins;
}

/* ---- Which blocks lead where: on keys alone ---- */

typedef struct {
    cc_run *run;
    const cc_node *node;
    const cc_pruner *pruner;
    uint64_t openable[CC_MAX_OPS]; /* For each CC_OPEN, the classes that its vertex may have. */
    bool filtered;
    cc_key wanted;
    uint32_t source;
} job_lister;

static uint64_t openable_classes(const cc_run *run, int32_t vertex) {
    const cc_algebra *algebra = run->algebra;
    const int classes = algebra->states->class_count;
    uint64_t set = 0;
    for (int choice = 0; choice < algebra->choice_count; choice++)
        for (int class = 0; class < classes; class++)
            if (run->problem->allowed[vertex] >> choice & 1 &&
                algebra->leave[choice * classes + class].push != CC_ZERO &&
                algebra->open[class].push != CC_ZERO)
                set |= (uint64_t)1 << class;
    return run->pinned && run->pinned[vertex] >= 0 ? set & (uint64_t)1 << run->pinned[vertex] : set;
}

static void follow(job_lister *lister, int from, cc_key key, uint32_t path, int shift) {
    cc_run *run = lister->run;
    const cc_algebra *algebra = run->algebra;
    const int classes = algebra->states->class_count;
    for (int i = from; i < lister->node->op_count; i++) {
        const cc_op *op = lister->node->ops + i;
        const int class = cc_class(run, key, op->slot), other = cc_class(run, key, op->other);
        const cc_key without = key & ~cc_field_mask(run, op->slot);
        const cc_map *map;
        switch (op->code) {
        case CC_OPEN:
            for (uint64_t set = lister->openable[i]; set; set &= set - 1) {
                uint32_t opened = __builtin_ctzll(set);
                cc_key next = key | cc_field_of(run, op->slot, opened);
                if (lister->pruner && opened &&
                    cc_closes_cycle(&lister->pruner->bag, key & ~CC_ROOTED, op->slot))
                    continue;
                follow(lister, i + 1, next, path | opened << shift, shift + algebra->key_bits);
            }
            return;
        case CC_ENTER:
        case CC_LEAVE:
            for (uint32_t choice = 0; choice < (uint32_t)algebra->choice_count; choice++) {
                cc_key root = algebra->choices[choice].root ? CC_ROOTED : 0;
                bool enters = op->code == CC_ENTER;
                map = enters ? algebra->enter + choice : algebra->leave + choice * classes + class;
                if (!(run->problem->allowed[op->index] >> choice & 1) || key & root ||
                    map->push == CC_ZERO)
                    continue;
                cc_key next = without | root | cc_field_of(run, op->slot, enters ? map->result : 0);
                follow(lister, i + 1, next, path | choice << shift, shift + CC_CHOICE_BITS);
            }
            return;
        case CC_EDGE:
            map = algebra->edge + class * classes + other;
            if (!cc_edge_bits(run)) break;
            for (uint32_t takes = 0; takes < 2; takes++)
                if (run->problem->edge_options[class * classes + other] >> takes & 1)
                    follow(lister, i + 1, key, path | takes << shift, shift + cc_edge_bits(run));
            return;
        case CC_MERGE:
            map = algebra->merge + class * classes + other;
            key = (without & ~cc_field_mask(run, op->other)) |
                  cc_field_of(run, op->other, map->result);
            break;
        default:
            map = algebra->close + class;
            key = without;
        }
        if (map->push == CC_ZERO) return;
    }
    if (lister->filtered && key != lister->wanted) return;
    CC_PUSH(run->heap, run->jobs, (cc_job){key, lister->source, path});
    if (run->jobs.count % 4096 == 0) cc_poll(run->heap);
}

/* List the jobs of the blocks that match `pins`, and return their work. */
static double list_jobs(job_lister *lister, const cc_table *input, cc_pins pins) {
    cc_run *run = lister->run;
    double growth = 1, work = NODE_WORK;
    for (int i = 0; i < lister->node->op_count; i++)
        if (lister->node->ops[i].code == CC_OPEN) {
            lister->openable[i] = openable_classes(run, lister->node->ops[i].index);
            growth *= 1.3;
        }
    run->jobs.count = 0;
    for (size_t i = 0; i < input->count; i++) {
        const cc_block *block = input->blocks + i;
        if ((block->key & pins.mask) != pins.value) continue;
        size_t before = run->jobs.count;
        lister->source = (uint32_t)i;
        follow(lister, 0, block->key, 0, 0);
        work += (double)(run->jobs.count - before) *
                (JOB_WORK + WORD_WORK * growth * block->size * block->layer_count);
    }
    return work;
}

void cc_step_jobs_to(cc_run *run, const cc_node *node, const cc_table *input, cc_key key) {
    uint64_t steady = cc_slot_set(&input->layout.axes);
    for (const cc_op *op = node->ops; op < node->ops + node->op_count; op++)
        if (op->code != CC_EDGE) steady &= ~((uint64_t)1 << op->slot | (uint64_t)1 << op->other);
    cc_key mask = cc_fields_mask(run, steady);
    job_lister lister = {.run = run, .node = node, .filtered = true, .wanted = key};
    list_jobs(&lister, input, (cc_pins){mask, key & mask});
}

cc_path_cost cc_path_cost_of(const cc_run *run, const cc_node *node, uint32_t path,
                             uint8_t *solution) {
    const cc_problem *problem = run->problem;
    const cc_costs *costs = &problem->costs;
    cc_path_cost own = {0, 1};
    for (const cc_op *op = node->ops; op < node->ops + node->op_count; op++) {
        if (op->code == CC_OPEN) {
            path >>= run->algebra->key_bits;
        } else if (op->code == CC_EDGE && costs->edges) {
            own.cost += cc_edge_cost(costs, op, path & 1);
            if (solution) solution[costs->vertex_count + op->index] = path & 1;
            path >>= cc_edge_bits(run);
        } else if (op->code == CC_ENTER || op->code == CC_LEAVE) {
            const int choice = path & ((1 << CC_CHOICE_BITS) - 1);
            if (costs->choices)
                own.cost += cc_vertex_cost(costs, op, choice);
            else if (run->algebra->choices[choice].taken)
                own.cost += cc_weight(&problem->graph, op->index);
            own.factor = problem->factors[(size_t)op->index * run->algebra->choice_count + choice];
            if (solution) solution[op->index] = (uint8_t)choice;
            path >>= CC_CHOICE_BITS;
        }
    }
    return own;
}

/* ---- Running the jobs ---- */

typedef struct {
    const cc_node *node;
    const cc_table *input;
} step;

static void fill(cc_worker *worker, const void *context, const cc_job *job) {
    const step *self = context;
    const cc_run *run = worker->run;
    const cc_block *source = self->input->blocks + job->left;
    const cc_path_cost paid = cc_path_cost_of(run, self->node, job->right, NULL);
    if (source->layers[0].cost + paid.cost > worker->max_cost) return;

    cc_sequence sequence;
    cc_plan_sequence(worker, self->node, source->key, job->right, true, &sequence);
    for (size_t l = 0;
         l < source->layer_count && source->layers[l].cost + paid.cost <= worker->max_cost; l++) {
        cc_layer *layer = cc_layer_costing(worker, source->layers[l].cost + paid.cost);
        cc_sequence_into(worker, &sequence, source->layers[l].words, paid.factor, layer);
        if (run->apart && layer->words[0]) worker->max_cost = layer->cost;
    }
}

static cc_builder builder_for(cc_run *run, const step *self, cc_pruner *pruner) {
    job_lister lister = {.run = run, .node = self->node, .pruner = pruner};
    const double work = list_jobs(&lister, self->input, cc_pins_of(run, &self->input->layout.axes));
    return (cc_builder){{self->node->axes}, pruner, work, self, fill};
}

cc_table *cc_step(cc_run *run, const cc_node *node, const cc_table *input) {
    run->heap->control->progress += node->op_count;
    cc_pruner storage, *pruner = cc_pruner_init(&storage, run, node);
    const step self = {node, input};
    const cc_builder builder = builder_for(run, &self, pruner);
    cc_pruner_add_bound(pruner, node, builder.work);
    cc_table *table = cc_build(run, &builder);
    cc_pruner_release(pruner);
    return table;
}

cc_table *cc_arrange_tile(cc_run *run, const cc_node *node, const cc_table *input) {
    cc_worker *worker = run->workers;
    cc_table *table = cc_new_table(run, &input->layout, input->count);
    table->layout.axes = (cc_axes){node->input_count, node->working.slots, node->working.vertices};
    for (size_t i = 0; i < input->count; i++) {
        const cc_block *source = input->blocks + i;
        cc_arena_reset(run->heap, &worker->job_scratch);
        const cc_index_map indices = cc_plan_arrangement(worker, node, source->key);
        table->blocks[i] = *source;
        cc_layer *layers = table->blocks[i].layers =
            cc_pool_take(run->heap, &worker->output, source->layer_count * sizeof *layers);
        for (size_t l = 0; l < source->layer_count; l++) {
            layers[l].cost = source->layers[l].cost;
            layers[l].words =
                cc_pool_take(run->heap, &worker->output, source->size * sizeof(cc_word));
            cc_gather(&indices, layers[l].words, source->layers[l].words);
        }
    }
    return table;
}

cc_table *cc_step_on_tile(cc_run *run, const cc_node *node, const cc_table *input,
                          cc_pruner *pruner, double *work) {
    const step self = {node, input};
    const cc_builder builder = builder_for(run, &self, pruner);
    *work += builder.work;
    return cc_build_blocks(run, &builder);
}
