/* The first phase: what the spec does to the states of each group. */
#ifndef CC_PARTITIONS_JOBS_H
#define CC_PARTITIONS_JOBS_H

#include "tables/partitions/engine.h"

/* Set the targets and the jobs of the node `at`. */
void cc_list_group_jobs(cc_partition_engine *self);

#endif
