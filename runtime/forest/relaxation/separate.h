/* Separation: finding cliques and cycles whose rows the present odds violate. There are far too
 * many rows to list them all. */
#ifndef CC_FOREST_SEPARATE_H
#define CC_FOREST_SEPARATE_H

#include "forest/relaxation/relaxation.h"

/* Add cliques and cycles that the odds violate. */
void cc_relax_separate(cc_relaxation *self);

#endif
