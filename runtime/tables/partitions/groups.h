/* The second phase: what jobs do to the partitions of their entries. */
#ifndef CC_PARTITIONS_GROUPS_H
#define CC_PARTITIONS_GROUPS_H

#include "tables/partitions/engine.h"

typedef void cc_job_doer(const cc_partition_engine *self, cc_group_maker *maker,
                         const cc_target *target);
cc_job_doer cc_do_narrow_jobs, cc_do_wide_jobs;

/* What they yield goes into the maker's draft, or on the way back, is offered to the drawings. */
static inline void cc_do_jobs(const cc_partition_engine *self, cc_group_maker *maker,
                              const cc_target *target) {
    (self->is_narrow ? cc_do_narrow_jobs : cc_do_wide_jobs)(self, maker, target);
}

#endif
