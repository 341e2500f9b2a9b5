/* Finding prices by iterative scaling.
 *
 * At a temperature, each vertex is in each of its states with Boltzmann's odds. Scaling one
 * constraint until it holds in expectation is coordinate ascent on the smoothed bound, and needs no
 * exp or log. */
#ifndef CC_SCALING_H
#define CC_SCALING_H

#include "forest/relaxation/relaxation.h"

/* Turn the prices, which must have been evaluated, into odds. */
void cc_heat(cc_relaxation *self, double temperature);

/* Scale every constraint once. */
void cc_sweep(cc_relaxation *self);

/* Scale the latest row until it holds, which keeps it from being found again. */
void cc_enforce_latest(cc_relaxation *self);

/* Turn the scales back into prices, and drop the rows that have none. */
void cc_freeze(cc_relaxation *self);

#endif
