/* A node of the search that waits its turn. It is one allocation without pointers, so that it can
 * travel to another thread or machine. */
#ifndef CC_NODE_H
#define CC_NODE_H

#include "forest/picker.h"

typedef struct {
    size_t bytes; /* With the arrays that follow. */
    int32_t size, edge_count, taken_count, row_count, number_count;
    cc_cost taken_weight;
    int32_t vertex; /* Of the core, to which `decision` has yet to be applied. Or -1. */
    cc_decision decision;
    double work_before; /* When its sibling began. */
} cc_open_node;

/* The reducer's core, which must be rebuilt, and its rows over the original ids. */
cc_open_node *cc_save_node(const cc_reducer *reducer, const cc_rows *rows);
void cc_restore_node(const cc_open_node *node, cc_reducer *reducer, cc_rows *rows);

#endif
