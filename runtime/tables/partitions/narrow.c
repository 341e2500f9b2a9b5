/* Jobs on partitions of up to twelve places. */
#define CC_NARROW
#define CC_DO_JOBS cc_do_narrow_jobs
#include "tables/partitions/entries.h"
