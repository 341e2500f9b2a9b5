/* What a problem knows about the cost of completing an entry. */
#ifndef CC_PARTITIONS_PRUNER_H
#define CC_PARTITIONS_PRUNER_H

#include "tables/partitions/nodes.h"

typedef struct {
    void *context;
    /* Before a table is made, for about `work`. Returns whether `is_hopeless` is worth asking. */
    bool (*prepare)(void *context, const cc_bag_node *nodes, int32_t index, double work);
    /* Whether each completion costs more than `slack`. Any thread may ask. */
    bool (*is_hopeless)(const void *context, cc_key_bits key, double slack);
    /* After such a table is made, if others are waiting. */
    void (*learn)(void *context, const cc_bag_node *nodes, int32_t index);
} cc_pruner;

#endif
