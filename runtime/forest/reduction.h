/* Applying the rules until they change too little to be worth another pass. */
#ifndef CC_FOREST_REDUCTION_H
#define CC_FOREST_REDUCTION_H

#include "forest/core.h"

/* Apply the reducer's rules until none is left. The lists then hold exactly self->core. */
void cc_reduce_core(cc_reducer *self);

#endif
