/* A program as a tree of nodes, each of which makes one table. Nothing here depends on what a table
 * holds, so both layouts share it. */
#ifndef CC_NODES_H
#define CC_NODES_H

#include "base/cost.h"
#include "base/heap.h"
#include "tables/api.h"

enum { CC_MAX_AXES = 63 };

/* The positions of a table, from the fastest axis of a layer to the slowest. */
typedef struct {
    int count;
    uint8_t *slots;
    int32_t *vertices; /* On a tree decomposition. */
} cc_axes;

/* An instruction within a step. One that has a single slot repeats it as `other`. */
typedef struct {
    uint8_t code, slot, other;
    uint8_t slow, fast; /* For blocks: the places of those slots in the step's working order. */
    int32_t index;      /* The vertex, or the number of the edge. */
} cc_op;

/* A union, or a step: instructions that follow each other on one table. */
typedef struct {
    int32_t left, right;   /* Children, or -1. A step has no right child. */
    int32_t first, parent; /* The subtree is the nodes from `first` to this one. */
    cc_op *ops;
    int op_count;
    uint64_t slots; /* Those of its table. */

    void *table;
    size_t bytes;
    /* To make the table, and all that is made again if it is dropped. The unit is a step's work for
     * one byte. */
    size_t effort, recomputed;
    bool borrowed; /* Whether the table is a checkpoint of an earlier evaluation. */

    /* Blocks order their axes before the run, in blocks/layout.c. */
    cc_axes axes;
    cc_axes working; /* A step's input axes as it arranges them, then those that it opens. */
    int input_count;
    uint8_t *sources; /* The working place of each input axis, or NULL if none has moved. */
    bool settled;     /* Whether every edge so far has an end that has left the bag. */
} cc_node;

/* The nodes in postorder, and the layout that makes their tables. */
typedef struct {
    cc_heap *heap;
    cc_node *nodes;
    int32_t count;
    size_t held;      /* Bytes in all tables. */
    double allowance; /* Bytes that checkpoints may take. */

    void *engine;
    /* Set the table, the bytes and the effort of `node`, or of a later step up to `limit`, and
     * return whose they are. If `spent`, the table of the left child is of no further use. */
    cc_node *(*compute)(void *engine, cc_node *node, const cc_node *limit, bool spent);
    void (*drop)(void *engine, void *table);
} cc_nodes;

static inline cc_cost cc_vertex_cost(const cc_costs *costs, const cc_op *op, int choice) {
    return cc_load_cost(costs->choices + 2 * ((size_t)op->index * costs->choice_count + choice));
}

static inline cc_cost cc_edge_cost(const cc_costs *costs, const cc_op *op, bool takes) {
    return costs->edges ? cc_load_cost(costs->edges + 2 * (2 * (size_t)op->index + takes)) : 0;
}

static inline uint64_t cc_slot_set(const cc_axes *axes) {
    uint64_t set = 0;
    for (int i = 0; i < axes->count; i++) set |= (uint64_t)1 << axes->slots[i];
    return set;
}

static inline uint64_t cc_touched_slots(const cc_node *node) {
    uint64_t slots = 0;
    for (const cc_op *op = node->ops; op < node->ops + node->op_count; op++)
        slots |= (uint64_t)1 << op->slot | (uint64_t)1 << op->other;
    return slots;
}

/* The slots along which a node mixes entries: those that a step touches, or that a union shares. */
static inline uint64_t cc_busy_slots(const cc_nodes *tree, const cc_node *node) {
    if (node->right < 0) return cc_touched_slots(node);
    return tree->nodes[node->left].slots & tree->nodes[node->right].slots;
}

#endif
