/* Making one table from those of its children. */
#ifndef CC_PARTITIONS_MAKING_H
#define CC_PARTITIONS_MAKING_H

#include "tables/partitions/engine.h"

void cc_make_partition_table(cc_partition_engine *self, cc_bag_node *at);

#endif
