/* A program as a tree of tables of partitions. */
#ifndef CC_PARTITIONS_NODES_H
#define CC_PARTITIONS_NODES_H

#include "decompose/api.h"
#include "graphs/graph.h"
#include "tables/partitions/key.h"

typedef struct {
    cc_partition key;
    int64_t cost; /* Of the vertices that have left. */
} cc_partial;

/* A union, the first table of a branch, or a step: instructions up to the next CC_LEAVE. */
typedef struct {
    const cc_instruction *first, *own, *last; /* Those of its subtree. Its own are the last ones. */
    int32_t left, right, parent;              /* Or -1. A step has no right child. */
    int32_t bag[CC_PARTITION_SLOTS];          /* The vertex in each slot, or -1. */
    cc_partial *entries;
    size_t count;
    uint64_t *numbers; /* If solutions are counted: `length` words for each entry. */
    size_t length;
} cc_bag_node;

typedef CC_LIST(cc_bag_node) cc_bag_nodes;

#define CC_EACH_SLOT(node, slot)                                                                   \
    for (int slot = 0; slot < CC_PARTITION_SLOTS; slot++)                                          \
        if ((node)->bag[slot] >= 0)

/* In postorder. */
cc_bag_nodes cc_plan_bags(cc_heap *heap, const cc_instruction *program, size_t length);

#endif
