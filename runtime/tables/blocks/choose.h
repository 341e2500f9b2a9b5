/* Choosing the basis in which a union is computed. The direct product wins on sparse tables and a
 * fast convolution on full ones, so each union's work is predicted in both. */
#ifndef CC_CHOOSE_H
#define CC_CHOOSE_H

#include "tables/blocks/engine.h"

/* Nominal nanoseconds: to look at a pair of blocks, to set up their product, and for one term. */
#define CC_PAIR_WORK 15.0
#define CC_JOB_WORK 300.0
#define CC_TERM_WORK 0.4

/* The basis for the `shared` positions: the one that the problem forces, or the cheapest. */
const cc_view *cc_choose_view(cc_run *run, const cc_table *left, const cc_table *right,
                              uint64_t shared);

#endif
