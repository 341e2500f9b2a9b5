/* Tables as blocks and layers: the layout for specs that cancel, and for tables in which most
 * states are impossible. docs/architecture.md draws the picture.
 *
 * A table is sparse over blocks and dense inside them. A block's key gives the class of every
 * position. It holds one layer for each cost: a dense vector over the states of those classes. */
#ifndef CC_ENGINE_H
#define CC_ENGINE_H

#include "graphs/graph.h"
#include "kernels/field.h"
#include "tables/api.h"
#include "tables/nodes.h"
#include "tables/blocks/pool.h"

/* One field of key_bits for each slot, and a top bit that says whether the root was chosen. */
typedef uint64_t cc_key;
#define CC_ROOTED ((cc_key)1 << 63)
#define CC_WHOLE_KEY (~(cc_key)0)

typedef struct {
    cc_cost cost;
    cc_word *words;
    bool fresh;     /* While its block is built: not written yet. */
    uint32_t batch; /* Meanwhile: the batch of product.c that may be collecting its terms. */
} cc_layer;

typedef struct {
    cc_key key;
    cc_layer *layers; /* By rising cost. */
    uint32_t layer_count, size;
} cc_block;

/* The positions in `viewed`, a set of slots, are in the basis `view`, and the others hold states.
 * Those in `whole` are not cut into classes. */
typedef struct {
    cc_axes axes;
    const cc_view *view;
    uint64_t viewed, whole;
} cc_layout;

typedef struct {
    cc_layout layout;
    cc_block *blocks; /* By rising key. */
    size_t count;
    size_t bytes; /* An estimate that is the same whatever the number of threads. */
    cc_pool pool;
} cc_table;

/* One contribution to the block `key`: of two blocks, or of a block and a path through a step. */
typedef struct {
    cc_key key;
    uint32_t left, right;
} cc_job;

/* The key bits that recovery has fixed among these axes, and their values. */
typedef struct {
    cc_key mask, value;
} cc_pins;

typedef struct cc_run cc_run;

/* One thread's memory, and the block that it is building. */
typedef struct {
    cc_run *run;
    cc_arena job_scratch;
    cc_pool output;           /* Layers are built where they will stay. */
    CC_LIST(cc_layer) layers; /* By rising cost. */
    size_t size;
    cc_cost max_cost; /* Costlier layers are not wanted. */
} __attribute__((aligned(128))) cc_worker;

struct cc_run {
    cc_heap *heap;
    const cc_problem *problem;
    const cc_algebra *algebra;
    const cc_field *field;
    cc_kernel *const *kernels;
    bool forest, apart; /* The spec's promises, where this run may use them. */
    cc_cost limit;

    cc_nodes tree;
    int8_t *pinned; /* Per vertex, the class to which recovery has fixed it, or -1. */

    cc_worker *workers;
    int worker_count;
    CC_LIST(cc_job) jobs, spare_jobs;
    cc_term left_only[CC_MAX_STATES], right_only[CC_MAX_STATES];
};

#define CC_SCRATCH(worker, type, count)                                                            \
    CC_TAKE((worker)->run->heap, &(worker)->job_scratch, type, count)

/* What a path through a step has for each edge. One bit says whether it is taken. The others end a
 * step after two edges, since each doubles its jobs. */
static inline int cc_edge_bits(const cc_run *run) {
    return run->problem->costs.edges ? 12 : 0;
}

static inline int cc_class(const cc_run *run, cc_key key, int slot) {
    int bits = run->algebra->key_bits;
    return (int)(key >> slot * bits) & ((1 << bits) - 1);
}

static inline cc_key cc_field_of(const cc_run *run, int slot, int class) {
    return (cc_key)class << slot * run->algebra->key_bits;
}

static inline cc_key cc_field_mask(const cc_run *run, int slot) {
    return cc_field_of(run, slot, (1 << run->algebra->key_bits) - 1);
}

/* The key bits of a set of slots. */
static inline cc_key cc_fields_mask(const cc_run *run, uint64_t slots) {
    cc_key mask = 0;
    for (; slots; slots &= slots - 1) mask |= cc_field_mask(run, __builtin_ctzll(slots));
    return mask;
}

static inline const cc_view *cc_view_of(const cc_run *run, const cc_layout *layout, int slot) {
    return layout->viewed >> slot & 1 ? layout->view : run->algebra->states;
}

static inline int cc_dim(const cc_run *run, const cc_layout *layout, cc_key key, int slot) {
    if (layout->whole >> slot & 1) return run->algebra->state_count;
    return cc_view_of(run, layout, slot)->dims[cc_class(run, key, slot)];
}

/* Multiply a count of words, refusing what a 32-bit offset could not reach. */
static inline size_t cc_times(const cc_run *run, size_t size, size_t factor) {
    if (size * factor > UINT32_MAX) cc_fail(run->heap, CC_OUT_OF_MEMORY);
    return size * factor;
}

static inline size_t cc_block_size(const cc_run *run, const cc_layout *layout, cc_key key) {
    size_t size = 1;
    for (int i = 0; i < layout->axes.count; i++)
        size = cc_times(run, size, cc_dim(run, layout, key, layout->axes.slots[i]));
    return size;
}

/* Give up a layer of that block, so that another block can use its words. */
static inline void cc_discard(cc_worker *worker, const cc_layer *layer) {
    cc_pool_give(worker->run->heap, &worker->output, layer->words, worker->size * sizeof(cc_word));
}

#endif
