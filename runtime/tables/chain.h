/* Chains: steps that follow each other on a large table, and are done tile by tile. */
#ifndef CC_CHAIN_H
#define CC_CHAIN_H

#include "tables/table.h"

/* The last step up to `limit` that is worth doing together with `first`, for an input with these
 * axes and bytes. NULL if tiles do not pay. */
const cc_node *cc_chain_end(const cc_run *run, const cc_node *first, const cc_node *limit,
                            const cc_axes *axes, double bytes);

/* For `spent`, see cc_run_in_tiles. */
cc_table *cc_run_chain(cc_run *run, const cc_node *first, const cc_node *last,
                       const cc_table *input, cc_pool *spent);

/* The same on the table that cc_build would make, which never exists as a whole. */
cc_table *cc_build_with_chain(cc_run *run, const cc_recipe *recipe, const cc_node *first,
                              const cc_node *last, double bytes);

#endif
