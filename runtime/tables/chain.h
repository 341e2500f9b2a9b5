/* Chains: steps that follow each other on a large table, and are done tile by tile. */
#ifndef CC_CHAIN_H
#define CC_CHAIN_H

#include "tables/engine.h"

/* The last node up to `limit` that is worth doing together with `first`, which may be `first`. */
const cc_node *cc_chain_end(const cc_run *run, const cc_node *first, const cc_node *limit,
                            const cc_table *input);

cc_table *cc_run_chain(cc_run *run, const cc_node *first, const cc_node *last,
                       const cc_table *input);

#endif
