#include "step.h"

#include <string.h>

#include "table.h"
#include "walk.h"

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
    const cc_forest *forest;
    uint64_t openable[CC_MAX_OPS]; /* For each CC_OPEN, the classes that its vertex may have. */
    bool filtered;
    cc_key wanted;
    uint32_t source;
} branching;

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

static void branch(branching *search, int from, cc_key key, uint32_t path, int shift) {
    cc_run *run = search->run;
    const cc_algebra *algebra = run->algebra;
    const int classes = algebra->states->class_count;
    for (int i = from; i < search->node->op_count; i++) {
        const cc_op *op = search->node->ops + i;
        const int class = cc_class(run, key, op->slot), other = cc_class(run, key, op->other);
        const cc_key without = key & ~cc_field_mask(run, op->slot);
        const cc_map *map;
        switch (op->code) {
        case CC_OPEN:
            for (uint64_t set = search->openable[i]; set; set &= set - 1) {
                uint32_t opened = __builtin_ctzll(set);
                cc_key next = key | cc_field_of(run, op->slot, opened);
                if (search->forest && opened &&
                    cc_closes_cycle(&search->forest->bag, key & ~CC_ROOTED, op->slot))
                    continue;
                branch(search, i + 1, next, path | opened << shift, shift + algebra->key_bits);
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
                branch(search, i + 1, next, path | choice << shift, shift + CC_CHOICE_BITS);
            }
            return;
        case CC_EDGE:
            map = algebra->edge + class * classes + other;
            break;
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
    if (search->filtered && key != search->wanted) return;
    CC_PUSH(run->heap, run->jobs, (cc_job){key, search->source, path});
    if (run->jobs.count % 4096 == 0) cc_poll(run->heap);
}

/* List the jobs of the blocks that match `pins`, and return their work. */
static double list_jobs(branching *search, const cc_table *input, cc_pins pins) {
    cc_run *run = search->run;
    double growth = 1, work = NODE_WORK;
    for (int i = 0; i < search->node->op_count; i++)
        if (search->node->ops[i].code == CC_OPEN) {
            search->openable[i] = openable_classes(run, search->node->ops[i].index);
            growth *= 1.3;
        }
    run->jobs.count = 0;
    for (size_t i = 0; i < input->count; i++) {
        const cc_block *block = input->blocks + i;
        if ((block->key & pins.mask) != pins.value) continue;
        size_t before = run->jobs.count;
        search->source = (uint32_t)i;
        branch(search, 0, block->key, 0, 0);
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
    branching search = {.run = run, .node = node, .filtered = true, .wanted = key};
    list_jobs(&search, input, (cc_pins){mask, key & mask});
}

int32_t cc_step_choice(const cc_run *run, const cc_node *node, uint32_t path, int *choice) {
    *choice = 0;
    for (const cc_op *op = node->ops; op < node->ops + node->op_count; op++) {
        if (op->code == CC_OPEN) path >>= run->algebra->key_bits;
        if (op->code == CC_ENTER || op->code == CC_LEAVE) {
            *choice = path & ((1 << CC_CHOICE_BITS) - 1);
            return op->index;
        }
    }
    return -1;
}

/* ---- What one job does to a layer ---- */

typedef struct {
    const cc_map *map;
    cc_shape shape;
    const cc_word *factors;
    bool in_place;
} call;

typedef struct {
    cc_walk walk;
    bool rearranges;
    call calls[CC_MAX_OPS];
    int call_count;
    cc_word *buffers[2];
} route;

/* Find the walk from a source block's axis order to the step's working order, if they differ. */
static void plan_arrangement(cc_worker *worker, const cc_node *node, const cc_axes *input,
                             cc_key source, route *plan) {
    const cc_run *run = worker->run;
    const uint8_t *dims = run->algebra->states->dims;
    plan->rearranges = false;
    if (!input->count || !memcmp(input->slots, node->working.slots, input->count)) return;
    size_t strides[CC_MAX_AXES], size = 1;
    for (int i = 0; i < input->count; i++) {
        strides[input->slots[i]] = size;
        size *= dims[cc_class(run, source, input->slots[i])];
    }
    cc_stride axes[CC_MAX_AXES];
    int count = 0;
    size = 1;
    for (int i = 0; i < input->count; i++) {
        int slot = node->working.slots[i], dim = dims[cc_class(run, source, slot)];
        if (dim == 1) continue;
        plan->rearranges |= strides[slot] != size;
        axes[count++] = (cc_stride){dim, strides[slot], NULL};
        size *= dim;
    }
    if (plan->rearranges) plan->walk = cc_plan_walk(worker, axes, count);
}

static void plan_route(cc_worker *worker, const cc_node *node, cc_key source, uint32_t path,
                       route *plan) {
    const cc_run *run = worker->run;
    const cc_algebra *algebra = run->algebra;
    const int classes = algebra->states->class_count, count = node->working.count;
    const cc_axes *input = node->left < 0 ? &(cc_axes){0} : &run->nodes[node->left].axes;
    plan_arrangement(worker, node, input, source, plan);

    uint8_t class_at[CC_MAX_AXES], dim_at[CC_MAX_AXES];
    size_t size = 1;
    for (int i = 0; i < count; i++) {
        class_at[i] = cc_class(run, source, node->working.slots[i]);
        size *= dim_at[i] = i < input->count ? algebra->states->dims[class_at[i]] : 1;
    }
    size_t largest = size;
    plan->call_count = 0;
    for (const cc_op *op = node->ops; op < node->ops + node->op_count; op++) {
        const int both = class_at[op->slow] * classes + class_at[op->fast];
        const int choice = path & ((1 << CC_CHOICE_BITS) - 1);
        call next = {.in_place = op->code != CC_MERGE, .shape = {1, 1, 1}};
        switch (op->code) {
        case CC_OPEN:
            next.map = algebra->open + (path & ((1u << algebra->key_bits) - 1));
            path >>= algebra->key_bits;
            break;
        case CC_ENTER:
        case CC_LEAVE:
            next.map = op->code == CC_ENTER
                           ? algebra->enter + choice
                           : algebra->leave + choice * classes + class_at[op->fast];
            path >>= CC_CHOICE_BITS;
            break;
        case CC_EDGE:
            next.map = algebra->edge + both;
            next.factors = run->problem->edge_factors + (size_t)op->index * algebra->factor_count;
            if (next.map->push == CC_SAME) continue;
            break;
        default:
            next.map =
                op->code == CC_MERGE ? algebra->merge + both : algebra->close + class_at[op->fast];
        }
        if (next.map->push != CC_SAME) {
            for (int i = 0; i < op->fast; i++) next.shape.run *= dim_at[i];
            for (int i = op->fast + 1; i < op->slow; i++) next.shape.middle *= dim_at[i];
            for (int i = op->slow + 1; i < count; i++) next.shape.outer *= dim_at[i];
            plan->calls[plan->call_count++] = next;
        }
        if (op->code == CC_EDGE) continue;
        dim_at[op->slow] = dim_at[op->fast] = 1;
        if (op->code == CC_CLOSE || op->code == CC_LEAVE) continue;
        dim_at[op->fast] = algebra->states->dims[class_at[op->fast] = next.map->result];
        size = next.shape.run * next.shape.middle * next.shape.outer;
        largest = CC_MAX(largest, cc_times(run, size, dim_at[op->fast]));
    }
    for (int i = 0; i < 2; i++) plan->buffers[i] = CC_SCRATCH(worker, cc_word, largest);
}

/* New axes are the slowest, so only a merge can overwrite what it has yet to read. */
static const cc_word *push(const cc_run *run, const route *plan, const cc_word *layer) {
    int side = 0;
    if (plan->rearranges) {
        cc_gather(&plan->walk, plan->buffers[side], layer);
        layer = plan->buffers[side];
    }
    for (const call *next = plan->calls; next < plan->calls + plan->call_count; next++) {
        side ^= !next->in_place;
        run->kernels[next->map->push](plan->buffers[side], layer, &next->shape, next->factors);
        layer = plan->buffers[side];
    }
    return layer;
}

static const cc_word *pull(const cc_run *run, const route *plan, const cc_word *layer) {
    int side = 0;
    for (int i = plan->call_count; i--; side ^= 1) {
        const call *next = plan->calls + i;
        run->kernels[next->map->pull](plan->buffers[side], layer, &next->shape, next->factors);
        layer = plan->buffers[side];
    }
    if (!plan->rearranges) return layer;
    cc_scatter(&plan->walk, plan->buffers[side], layer);
    return plan->buffers[side];
}

const cc_word *cc_step_layer(cc_worker *worker, const cc_node *node, cc_key source, uint32_t path,
                             const cc_word *layer, bool transposed) {
    route plan;
    plan_route(worker, node, source, path, &plan);
    return (transposed ? pull : push)(worker->run, &plan, layer);
}

typedef struct {
    const cc_node *node;
    const cc_table *input;
} step;

static void fill(cc_worker *worker, const void *context, const cc_job *job) {
    const step *self = context;
    const cc_run *run = worker->run;
    const cc_block *source = self->input->blocks + job->left;
    int choice;
    const int32_t vertex = cc_step_choice(run, self->node, job->right, &choice);
    const cc_cost price = cc_price(run, vertex, choice);
    if (source->costs[0] + price > worker->ceiling) return;
    const cc_word factor =
        vertex < 0 ? 1
                   : run->problem->factors[(size_t)vertex * run->algebra->choice_count + choice];

    route plan;
    plan_route(worker, self->node, source->key, job->right, &plan);
    for (size_t l = 0; l < source->layer_count && source->costs[l] + price <= worker->ceiling;
         l++) {
        const cc_word *words = push(run, &plan, cc_layer_of(source, l));
        cc_layer *layer = cc_draft_layer(worker, source->costs[l] + price);
        (layer->fresh ? run->field->set_scaled : run->field->add_scaled)(layer->words, words,
                                                                         factor, worker->size);
        layer->fresh = false;
        if (run->apart && words[0]) worker->ceiling = layer->cost;
    }
}

cc_table *cc_step(cc_run *run, const cc_node *node, const cc_table *input) {
    cc_forest storage, *forest = cc_forest_init(&storage, run, node);
    branching search = {.run = run, .node = node, .forest = forest};
    double work = list_jobs(&search, input, cc_pins_of(run, &input->layout.axes));
    cc_forest_add_bound(forest, node, work);
    cc_table *table = cc_build(run, &(cc_recipe){.layout.axes = node->axes,
                                                 .forest = forest,
                                                 .work = work,
                                                 .context = &(step){node, input},
                                                 .fill = fill});
    cc_forest_release(forest);
    return table;
}
