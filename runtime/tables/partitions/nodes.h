/* A program as a tree of tables of partitions, with the way from each entry back to a solution. */
#ifndef CC_PARTITIONS_NODES_H
#define CC_PARTITIONS_NODES_H

#include "tables/nodes.h"
#include "tables/partitions/table.h"

/* A step's *decisions* are the choice of its one vertex, and above that a bit for each edge that
 * is taken. So a step has only so many instructions. */
enum { CC_CHOICE_BITS = 3, CC_STEP_OPS = 28 };

/* The entries of the two children. For a step, the second number is its decisions. */
typedef struct {
    uint32_t left, right;
} cc_origin;

/* A union, a step, or the first table of a branch. The root is a step that does nothing, but
 * forgets the counters. */
typedef struct {
    const cc_op *ops;
    int op_count;
    int32_t left, right, parent; /* Or -1. A step has no right child. */
    int32_t first;               /* The subtree is the nodes from `first` to this one. */
    cc_partition_table *table;
    cc_origin *origins; /* They outlast the table. */
    size_t origin_count;
} cc_bag_node;

typedef CC_LIST(cc_bag_node) cc_bag_nodes;

/* In postorder. */
cc_bag_nodes cc_plan_bags(cc_heap *heap, const cc_partition_problem *problem);

/* Drop the origins that no table leads back to, and return how many are left. */
size_t cc_collect_origins(cc_heap *heap, const cc_bag_nodes *nodes);

#endif
