/* The window of one vertex, which needs no tables. Under noise it is a step of Gibbs sampling. */
#ifndef CC_SPECS_SEARCH_SINGLE_H
#define CC_SPECS_SEARCH_SINGLE_H

#include "specs/search/assignment.h"

/* By arc and choice, the outcome that the edge would get. */
typedef uint8_t cc_picks[CC_LOCAL_CHOICES];

/* `picks` has room for v's edges. Returns the work. */
double cc_choose_anew(cc_assignment *self, int32_t v, double heat, cc_picks *picks);

#endif
