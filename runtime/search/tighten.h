#ifndef CC_SEARCH_TIGHTEN_H
#define CC_SEARCH_TIGHTEN_H

#include "search/relaxation.h"

/* Improve the prices while that may bring the bound past `goal`, and return the bound in units,
 * less its slack. `cold` says that the prices are not those of a similar core. */
double cc_relax_tighten(cc_relaxation *self, double goal, bool cold);

#endif
