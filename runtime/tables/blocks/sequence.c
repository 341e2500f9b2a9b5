/* Planning a sequence follows the step's instructions on the block's dimensions alone; running it
 * moves words between two buffers. */
#include "tables/blocks/sequence.h"

#include <string.h>

static size_t outline(const cc_run *run, const cc_node *node, cc_key source, cc_outline *block) {
    size_t size = 1;
    for (int i = 0; i < node->working.count; i++) {
        block->classes[i] = (uint8_t)cc_class(run, source, node->working.slots[i]);
        size *= block->dims[i] =
            i < node->input_count ? run->algebra->states->dims[block->classes[i]] : 1;
    }
    return size;
}

static cc_index_map plan_arrangement(cc_worker *worker, const cc_node *node,
                                     const cc_outline *block) {
    size_t strides[CC_MAX_AXES], size = 1;
    for (int i = 0; i < node->input_count; i++) {
        strides[node->sources[i]] = size;
        size *= block->dims[node->sources[i]];
    }
    cc_stride axes[CC_MAX_AXES];
    int count = 0;
    for (int i = 0; i < node->input_count; i++) {
        axes[count] = (cc_stride){block->dims[i], strides[i], NULL};
        count += block->dims[i] > 1;
    }
    return cc_map_indices(worker, axes, count);
}

cc_index_map cc_plan_arrangement(cc_worker *worker, const cc_node *node, cc_key source) {
    cc_outline block;
    outline(worker->run, node, source, &block);
    return plan_arrangement(worker, node, &block);
}

static const cc_map *map_of(const cc_algebra *algebra, const cc_op *op, const cc_outline *block,
                            uint32_t *path) {
    const int classes = algebra->states->class_count, class = block->classes[op->fast];
    const int bits = op->code == CC_OPEN ? algebra->key_bits : CC_CHOICE_BITS;
    const int both = block->classes[op->slow] * classes + class, option = *path & ((1 << bits) - 1);
    if (op->code == CC_EDGE) return algebra->edge + both;
    if (op->code == CC_MERGE) return algebra->merge + both;
    if (op->code == CC_CLOSE) return algebra->close + class;
    *path >>= bits;
    if (op->code == CC_LEAVE) return algebra->leave + option * classes + class;
    return (op->code == CC_OPEN ? algebra->open : algebra->enter) + option;
}

/* List the calls for the first `count` instructions that are not the identity. */
static void plan_calls(cc_worker *worker, const cc_node *node, uint32_t path, cc_outline *block,
                       size_t size, int count, cc_sequence *sequence) {
    const cc_run *run = worker->run;
    size_t largest = size;
    sequence->call_count = 0;
    for (const cc_op *op = node->ops; op < node->ops + count; op++) {
        cc_call call = {
            map_of(run->algebra, op, block, &path), {1, 1, 1}, NULL, op->code != CC_MERGE};
        const bool needed = call.map->push != CC_SAME;
        if (needed) {
            for (int i = 0; i < op->fast; i++) call.shape.run *= block->dims[i];
            for (int i = op->fast + 1; i < op->slow; i++) call.shape.middle *= block->dims[i];
            for (int i = op->slow + 1; i < node->working.count; i++)
                call.shape.outer *= block->dims[i];
            const size_t row =
                cc_edge_bits(run) ? 2 * (size_t)op->index + (path & 1) : (size_t)op->index;
            if (op->code == CC_EDGE)
                call.factors = run->problem->edge_factors + row * run->algebra->factor_count;
            sequence->calls[sequence->call_count++] = call;
        }
        if (op->code == CC_EDGE) {
            path >>= cc_edge_bits(run);
            continue;
        }
        block->dims[op->slow] = block->dims[op->fast] = 1;
        if (op->code == CC_CLOSE || op->code == CC_LEAVE) continue;
        block->dims[op->fast] =
            run->algebra->states->dims[block->classes[op->fast] = call.map->result];
        size = call.shape.run * call.shape.middle * call.shape.outer;
        largest = CC_MAX(largest, cc_times(run, size, block->dims[op->fast]));
    }
    for (int i = 0; i < 2 && (sequence->call_count || sequence->rearranges); i++)
        sequence->buffers[i] = CC_SCRATCH(worker, cc_word, largest);
}

/* New axes are the slowest, so only a merge can overwrite what it has yet to read. */
static const cc_word *run_calls(const cc_run *run, const cc_sequence *sequence,
                                const cc_word *layer) {
    int side = 0;
    for (const cc_call *call = sequence->calls; call < sequence->calls + sequence->call_count;
         call++) {
        side ^= !call->in_place;
        run->kernels[call->map->push](sequence->buffers[side], layer, &call->shape, call->factors);
        layer = sequence->buffers[side];
    }
    return layer;
}

void cc_plan_sequence(cc_worker *worker, const cc_node *node, cc_key source, uint32_t path,
                      bool may_fuse, cc_sequence *sequence) {
    cc_outline block = {{0}, {0}};
    const size_t size = outline(worker->run, node, source, &block);
    if (node->sources) sequence->indices = plan_arrangement(worker, node, &block);
    sequence->rearranges =
        node->sources && (sequence->indices.low || sequence->indices.high_count > 1);
    sequence->fused = may_fuse && !cc_edge_bits(worker->run) && node->op_count &&
                      node->ops[node->op_count - 1].code == CC_LEAVE;
    const int count =
        sequence->fused ? cc_plan_star(worker, node, block, path, &sequence->star) : node->op_count;
    plan_calls(worker, node, path, &block, size, count, sequence);
}

static const cc_word *arranged(const cc_sequence *sequence, const cc_word *layer) {
    if (!sequence->rearranges) return layer;
    cc_gather(&sequence->indices, sequence->buffers[0], layer);
    return sequence->buffers[0];
}

const cc_word *cc_sequence_push(const cc_run *run, const cc_sequence *sequence,
                                const cc_word *layer) {
    return run_calls(run, sequence, arranged(sequence, layer));
}

const cc_word *cc_sequence_pull(const cc_run *run, const cc_sequence *sequence,
                                const cc_word *layer) {
    int side = 0;
    for (int i = sequence->call_count; i--; side ^= 1) {
        const cc_call *call = sequence->calls + i;
        run->kernels[call->map->pull](sequence->buffers[side], layer, &call->shape, call->factors);
        layer = sequence->buffers[side];
    }
    if (!sequence->rearranges) return layer;
    cc_scatter(&sequence->indices, sequence->buffers[side], layer);
    return sequence->buffers[side];
}

void cc_sequence_into(const cc_worker *worker, const cc_sequence *sequence, const cc_word *layer,
                      cc_word factor, cc_layer *target) {
    const cc_field *field = worker->run->field;
    layer = cc_sequence_push(worker->run, sequence, layer);
    if (sequence->fused) {
        const bool overwrites = target->fresh && sequence->star.covers;
        if (target->fresh && !overwrites) memset(target->words, 0, worker->size * sizeof(cc_word));
        if (sequence->star.kernel)
            sequence->star.kernel(target->words, layer, &sequence->star.shape, factor, overwrites);
    } else {
        (target->fresh ? field->set_scaled : field->add_scaled)(target->words, layer, factor,
                                                                worker->size);
    }
    target->fresh = false;
}
