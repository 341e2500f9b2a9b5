/* Raising the relaxation's bound: thoroughly at the root, and briefly at each node, from its
 * parent's prices. */
#ifndef CC_TIGHTEN_H
#define CC_TIGHTEN_H

#include "forest/relaxation/relaxation.h"

/* Cooling from scratch, in ever slower passes. It begins zeroed. */
typedef struct {
    int pass;
    double temperature;
    double best, before; /* Bounds: at all temperatures so far, and of those before this pass. */
    bool done;           /* Once a pass has gained too little to earn the next. */
} cc_cooling;

/* Go down by one temperature, which returns the bound of the present prices. */
double cc_relax_cool(cc_relaxation *self, cc_cooling *cooling);

/* Improve the prices of a similar core while that may bring the bound past `goal`, and return it.
 */
double cc_relax_tighten(cc_relaxation *self, double goal);

#endif
