/* What the rest of the graph must add to an entry's cost. The dual bounds the vertices that no
 * table has dealt with. Tables that are finished elsewhere know better about their own. */
#ifndef CC_PARTITIONS_COMPLETION_H
#define CC_PARTITIONS_COMPLETION_H

#include "tables/partitions/nodes.h"
#include "tables/partitions/dual.h"

/* Each entry of a finished table costs at least `least`, if it also pays `multipliers` for the
 * taken vertices of its bag, and the whole graph's `pointing` for those that must point into it. */
typedef struct {
    const cc_bag_node *node;
    double least, multipliers[CC_PARTITION_SLOTS];
    double gain; /* Over the dual's bound. */
} cc_summary;

typedef struct {
    cc_heap *heap;
    cc_dual dual;
    int32_t size;
    uint8_t *absent;
    cc_dual_bound whole, rest;
    double whole_bound;
    CC_LIST(cc_summary) summaries; /* Of subtrees that do not overlap. */

    /* For the table in the making. */
    double base;
    int slot_count;
    uint32_t anchored;
    struct {
        int slot;
        double taking[2], pointing[2]; /* If taken, and if kept: a branch would be mispredicted. */
    } slots[CC_PARTITION_SLOTS];
} cc_completion;

cc_completion cc_completion_new(cc_heap *heap, cc_dual dual, int32_t size);

void cc_bound_completions(cc_completion *self, const cc_bag_node *node);

/* The bound for an entry of that node's table. */
double cc_completion_bound(const cc_completion *self, cc_partition key);

/* Learn from a table that is finished. */
void cc_summarise(cc_completion *self, const cc_bag_node *node);

#endif
