/* The flower rule needs a limit on the solution's weight, so it runs in branching and is no
 * reduction rule. */
#ifndef CC_FOREST_FLOWERS_H
#define CC_FOREST_FLOWERS_H

#include "forest/core.h"

/* Take vertices that every solution within `limit` has, and return how many. */
int32_t cc_apply_flowers(cc_reducer *self, cc_cost limit);

#endif
