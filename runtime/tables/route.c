#include "tables/route.h"

#include <string.h>

/* Fusing takes runs long enough to pay for its plan, and one bit for each busy input entry. */
enum { FUSED_RUN = 16, FUSED_SIZE = 256, FUSED_INPUTS = 64 };

/* A block's axes by their place in the step's working order. */
typedef struct {
    uint8_t classes[CC_MAX_AXES], dims[CC_MAX_AXES];
} outline;

static void plan_arrangement(cc_worker *worker, const cc_node *node, const outline *block,
                             cc_route *route) {
    route->rearranges = false;
    if (!node->sources) return;
    size_t strides[CC_MAX_AXES], size = 1;
    for (int i = 0; i < node->input_count; i++) {
        strides[node->sources[i]] = size;
        size *= block->dims[node->sources[i]];
    }
    cc_stride axes[CC_MAX_AXES];
    int count = 0;
    size = 1;
    for (int i = 0; i < node->input_count; size *= block->dims[i++]) {
        route->rearranges |= block->dims[i] > 1 && strides[i] != size;
        axes[count] = (cc_stride){block->dims[i], strides[i], NULL};
        count += block->dims[i] > 1;
    }
    if (route->rearranges) route->walk = cc_plan_walk(worker, axes, count);
}

static const cc_map *map_of(const cc_algebra *algebra, const cc_op *op, const outline *block,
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

/* List the calls that are not the identity, and leave the result's outline in `block`. */
static void plan_calls(cc_worker *worker, const cc_node *node, uint32_t path, outline *block,
                       size_t size, cc_route *route) {
    const cc_run *run = worker->run;
    size_t largest = size;
    route->call_count = 0;
    for (const cc_op *op = node->ops; op < node->ops + node->op_count; op++) {
        cc_call call = {
            map_of(run->algebra, op, block, &path), {1, 1, 1}, NULL, op->code != CC_MERGE};
        const bool needed = call.map->push != CC_SAME;
        if (needed) {
            for (int i = 0; i < op->fast; i++) call.shape.run *= block->dims[i];
            for (int i = op->fast + 1; i < op->slow; i++) call.shape.middle *= block->dims[i];
            for (int i = op->slow + 1; i < node->working.count; i++)
                call.shape.outer *= block->dims[i];
            if (op->code == CC_EDGE)
                call.factors =
                    run->problem->edge_factors + (size_t)op->index * run->algebra->factor_count;
            route->calls[route->call_count++] = call;
        }
        if (op->code == CC_EDGE) continue;
        block->dims[op->slow] = block->dims[op->fast] = 1;
        if (op->code == CC_CLOSE || op->code == CC_LEAVE) continue;
        block->dims[op->fast] =
            run->algebra->states->dims[block->classes[op->fast] = call.map->result];
        size = call.shape.run * call.shape.middle * call.shape.outer;
        largest = CC_MAX(largest, cc_times(run, size, block->dims[op->fast]));
    }
    for (int i = 0; i < 2; i++) route->buffers[i] = CC_SCRATCH(worker, cc_word, largest);
}

/* New axes are the slowest, so only a merge can overwrite what it has yet to read. */
static const cc_word *run_calls(const cc_run *run, const cc_route *route, const cc_word *layer) {
    int side = 0;
    for (const cc_call *call = route->calls; call < route->calls + route->call_count; call++) {
        side ^= !call->in_place;
        run->kernels[call->map->push](route->buffers[side], layer, &call->shape, call->factors);
        layer = route->buffers[side];
    }
    return layer;
}

/* Where the busy entries lie within one slab of a layer, and where the slabs lie. */
static void locate(cc_worker *worker, const cc_node *node, const uint8_t *busy_dims,
                   const uint8_t *idle_dims, const uint32_t **busy, size_t *busy_count,
                   const uint32_t **slabs, size_t *slab_count) {
    cc_stride axes[2][CC_MAX_AXES];
    int counts[2] = {0, 0};
    size_t stride = 1;
    for (int i = 0; i < node->working.count; i++) {
        const bool is_busy = node->busy >> i & 1;
        const int dim = (is_busy ? busy_dims : idle_dims)[i];
        if (dim > 1 && i >= __builtin_ctzll(node->busy))
            axes[is_busy][counts[is_busy]++] = (cc_stride){dim, stride, NULL};
        stride *= dim;
    }
    *slabs = cc_offsets(worker, axes[0], counts[0], slab_count);
    *busy = cc_offsets(worker, axes[1], counts[1], busy_count);
}

/* The kernels only add, so running them on one bit for each busy entry shows which inputs each
 * output sums. The layer then needs one pass, however many instructions the step has. */
static bool plan_fusion(cc_worker *worker, const cc_node *node, uint32_t path, const outline *block,
                        cc_route *route) {
    cc_network *network = &route->network;
    outline busy = *block;
    size_t inputs = 1;
    network->run = 1;
    for (int i = 0; i < node->working.count; i++) {
        if (i < __builtin_ctzll(node->busy)) network->run *= block->dims[i];
        inputs *= busy.dims[i] = node->busy >> i & 1 ? block->dims[i] : 1;
    }
    if (network->run < FUSED_RUN || inputs > FUSED_INPUTS) return false;
    plan_calls(worker, node, path, &busy, inputs, route);
    if (!route->call_count) return false;
    for (size_t i = 0; i < inputs; i++) route->buffers[0][i] = (cc_word)1 << i;
    network->sums = run_calls(worker->run, route, route->buffers[0]);
    locate(worker, node, block->dims, block->dims, &network->inputs, &inputs, &network->input_slabs,
           &network->slab_count);
    locate(worker, node, busy.dims, block->dims, &network->outputs, &network->output_count,
           &network->output_slabs, &network->slab_count);
    size_t terms = 0;
    for (size_t i = 0; i < network->output_count; i++) terms += cc_popcount(network->sums[i]);
    return terms <= 3 * route->call_count * CC_MAX(inputs, network->output_count);
}

void cc_plan_route(cc_worker *worker, const cc_node *node, cc_key source, uint32_t path,
                   bool may_fuse, cc_route *route) {
    const cc_run *run = worker->run;
    outline block = {{0}, {0}};
    size_t size = 1;
    for (int i = 0; i < node->working.count; i++) {
        block.classes[i] = (uint8_t)cc_class(run, source, node->working.slots[i]);
        size *= block.dims[i] =
            i < node->input_count ? run->algebra->states->dims[block.classes[i]] : 1;
    }
    plan_arrangement(worker, node, &block, route);
    route->fused = may_fuse && size >= FUSED_SIZE && !run->algebra->factor_count &&
                   plan_fusion(worker, node, path, &block, route);
    if (!route->fused)
        plan_calls(worker, node, path, &block, size, route);
    else if (route->rearranges)
        route->buffers[0] = CC_SCRATCH(worker, cc_word, size);
}

static const cc_word *arranged(const cc_route *route, const cc_word *layer) {
    if (!route->rearranges) return layer;
    cc_gather(&route->walk, route->buffers[0], layer);
    return route->buffers[0];
}

const cc_word *cc_route_push(const cc_run *run, const cc_route *route, const cc_word *layer) {
    return run_calls(run, route, arranged(route, layer));
}

const cc_word *cc_route_pull(const cc_run *run, const cc_route *route, const cc_word *layer) {
    int side = 0;
    for (int i = route->call_count; i--; side ^= 1) {
        const cc_call *call = route->calls + i;
        run->kernels[call->map->pull](route->buffers[side], layer, &call->shape, call->factors);
        layer = route->buffers[side];
    }
    if (!route->rearranges) return layer;
    cc_scatter(&route->walk, route->buffers[side], layer);
    return route->buffers[side];
}

void cc_route_into(const cc_worker *worker, const cc_route *route, const cc_word *layer,
                   cc_word factor, cc_layer *target) {
    const cc_field *field = worker->run->field;
    if (route->fused)
        field->run_network(target->words, arranged(route, layer), &route->network, factor,
                           !target->fresh);
    else
        (target->fresh ? field->set_scaled : field->add_scaled)(
            target->words, cc_route_push(worker->run, route, layer), factor, worker->size);
    target->fresh = false;
}
