/* A table of partitions. Its entries come in *groups*, which agree in all that the spec sees: the
 * states. So the spec is consulted once for a group, and threads share out the groups. */
#ifndef CC_PARTITIONS_TABLE_H
#define CC_PARTITIONS_TABLE_H

#include "base/cost.h"
#include "tables/partitions/key.h"

typedef struct {
    cc_key_bits key;
    cc_cost cost; /* Of the edges so far, and of the vertices that have chosen. */
} cc_partial;

/* The places that each subgraph has in a partition. */
typedef struct {
    uint32_t connected, acyclic;
} cc_places;

typedef struct {
    cc_key_bits states; /* By slot. The top bit says that the connected subgraph is complete. */
    cc_places places;
    uint32_t first, count;
} cc_group;

#define CC_COMPLETE ((cc_key_bits)1 << 127)

typedef struct {
    int32_t bag[CC_PLACES]; /* The vertex in each slot, or -1. */
    cc_group *groups;
    cc_partial *entries;
    size_t group_count, count;
    cc_cost least;
    uint64_t *numbers; /* If solutions are counted: `length` words for each entry. */
    size_t length;
} cc_partition_table;

#define CC_EACH_SLOT(bag, slot)                                                                    \
    for (int slot = 0; slot < CC_PLACES; slot++)                                                   \
        if ((bag)[slot] >= 0)

#endif
