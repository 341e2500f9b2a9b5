/* What the rest of the graph must add to an entry's cost. The pricer bounds the vertices that no
 * table has dealt with. Tables that are finished elsewhere know better about their own. */
#ifndef CC_PARTITIONS_OUTLOOK_H
#define CC_PARTITIONS_OUTLOOK_H

#include "tables/partitions/nodes.h"
#include "tables/partitions/pricer.h"

/* Each entry of a finished table costs at least `least`, if it also pays `tolls` for the taken
 * vertices of its bag, and the whole graph's `pointing` for those that must point into it. */
typedef struct {
    const cc_bag_node *node;
    double least, tolls[CC_PARTITION_SLOTS];
    double gain; /* Over the pricer's bound. */
} cc_summary;

typedef struct {
    cc_heap *heap;
    cc_pricer pricer;
    int32_t size;
    uint8_t *absent;
    cc_quote whole, rest;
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
} cc_outlook;

cc_outlook cc_outlook_new(cc_heap *heap, cc_pricer pricer, int32_t size);

void cc_look_from(cc_outlook *self, const cc_bag_node *node);

/* The bound for an entry of that node's table. */
double cc_still_to_pay(const cc_outlook *self, cc_partition key);

/* Learn from a table that is finished. */
void cc_summarise(cc_outlook *self, const cc_bag_node *node);

#endif
