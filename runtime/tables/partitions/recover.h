/* The way back, from the root's one entry to solutions. */
#ifndef CC_PARTITIONS_RECOVER_H
#define CC_PARTITIONS_RECOVER_H

#include "tables/partitions/engine.h"

void cc_recover_from_partitions(cc_partition_engine *self);

#endif
