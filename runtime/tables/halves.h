/* Unions by halves. Where the spec has a grading, a product leaves out the second state of one
 * shared position, the *ground*, and with it two terms in three. That half follows from the other.
 */
#ifndef CC_HALVES_H
#define CC_HALVES_H

#include "tables/engine.h"

/* The ground's slot in the block `key` of a union, or -1 if it is computed in full. */
int cc_ground(const cc_run *run, const cc_layout *layout, uint64_t shared, cc_key key);

/* Fill in the missing half of each of the draft's layers. */
void cc_complete_halves(cc_worker *worker, const cc_layout *layout, cc_key key, int ground);

#endif
