/* Dense tables: the layout for specs that never cancel. A table is one array with an axis for each
 * position, and an entry is one element of a ring, such as the least cost in a byte.
 *
 * The first few axes lie in the lanes of vectors, and their entries are padded with the ring's zero
 * to whole vectors. No kernel ever works along such an axis, so all see a table as an array of
 * vectors. Before a step needs one, the table is transposed to have other axes in its lanes. */
#ifndef CC_DENSE_ENGINE_H
#define CC_DENSE_ENGINE_H

#include "graphs/graph.h"
#include "kernels/dense.h"
#include "tables/api.h"
#include "tables/nodes.h"

/* An axis has an index for each state that can occur there, in the states' order. A position that
 * has only been opened is the same at each, and has the stride 0. */
typedef struct {
    uint64_t states;
    size_t stride; /* In bytes. */
    int slot;
} cc_axis;

/* Some entries of a table, or a plan for one. */
typedef struct {
    char *data;
    int count, lane_count;
    cc_axis *axes;
} cc_array;

typedef struct {
    cc_array array;
    size_t bytes;
    cc_cost base, greatest; /* What is added to each entry, and what no possible one exceeds. */
} cc_dense_table;

typedef struct {
    char *data;
    size_t bytes;
    void *allocation;
} cc_buffer;

typedef struct {
    cc_heap *heap;
    const cc_dense_problem *problem;
    const cc_dense_kernels *kernels;
    cc_cost zero, impossible; /* The ring's zero, and the cost within it. */
    cc_cost room;             /* What the costs in a table must stay below. */
    cc_nodes tree;

    /* In recovery: for each node, the slots that no instruction touches from it up to the node that
     * is being undone, and the states that they have in the solution. */
    uint64_t *known;
    const uint8_t *known_states;

    cc_arena scratch;   /* Plans, until the next node begins. */
    cc_buffer *buffers; /* One for each thread. */
} cc_dense_run;

#define CC_PLAN(run, type, count) CC_TAKE((run)->heap, &(run)->scratch, type, (size_t)(count))

#define CC_EACH_STATE(states, state)                                                               \
    for (uint64_t state##_rest = (states), state;                                                  \
         state##_rest && (state = __builtin_ctzll(state##_rest), 1);                               \
         state##_rest &= state##_rest - 1)

static inline cc_cost cc_with_one_more(const cc_dense_run *run, cc_cost sum, cc_cost cost) {
    return run->kernels->with_one_more(run->problem->modulus, sum, cost);
}

static inline uint64_t cc_bit(int place) {
    return (uint64_t)1 << place;
}

static inline size_t cc_size(const cc_axis *axis) {
    return cc_popcount(axis->states);
}

static inline size_t cc_index_of(uint64_t states, int state) {
    return cc_popcount(states & (cc_bit(state) - 1));
}

/* NULL if there is none in this slot. */
static inline cc_axis *cc_axis_in(const cc_array *array, int slot) {
    for (cc_axis *axis = array->axes; axis < array->axes + array->count; axis++)
        if (axis->slot == slot) return axis;
    return NULL;
}

#endif
