/* Jobs on any partitions. */
#define CC_DO_JOBS cc_do_wide_jobs
#include "tables/partitions/entries.h"
