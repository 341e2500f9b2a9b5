/* Orbital branching: once all solutions that take a vertex have been seen, so have the images of
 * those that take any vertex of its orbit. The same holds for keeping it. */
#ifndef CC_ORBITS_H
#define CC_ORBITS_H

#include "forest/core.h"

/* List vertices to which an automorphism of the core maps v, v among them, and return their
 * number. They are those that about `work` finds. The core must be rebuilt. */
int32_t cc_find_orbit(cc_reducer *reducer, int32_t v, double work, int32_t *orbit);

#endif
