/* Building a table from jobs: sort them by key, draft each block, prune it, and store it. */
#ifndef CC_TABLE_H
#define CC_TABLE_H

#include "tables/engine.h"
#include "tables/forest.h"

typedef struct {
    cc_layout layout;
    cc_forest *forest; /* NULL where the spec makes no such promise. */
    double work;
    const void *context;
    /* Add one job's contribution to the worker's draft. */
    void (*fill)(cc_worker *worker, const void *context, const cc_job *job);
    /* Optional: the highest cost at which no other block dominates this one. */
    cc_cost (*ceiling)(const void *context, cc_key key);
    /* Optional: finish the layers of the draft that pruning has left. */
    void (*finish)(cc_worker *worker, const void *context, cc_key key);
} cc_recipe;

/* Consume run->jobs. */
cc_table *cc_build(cc_run *run, const cc_recipe *recipe);
void cc_drop(cc_run *run, cc_table *table);

/* The same without spending its work, for a *loose* table: one whose layers stay in the workers'
 * output pools. cc_free releases the rest of it. */
cc_table *cc_build_loose(cc_run *run, const cc_recipe *recipe);

/* A loose table whose blocks the caller fills in. */
cc_table *cc_new_table(cc_run *run, const cc_layout *layout, size_t count);

/* Consume loose tables that have no key in common, and make them one table. */
cc_table *cc_assemble(cc_run *run, const cc_layout *layout, const cc_forest *forest,
                      cc_table **parts, size_t count);

/* Give a block's layers from `kept` on to the worker's output pool. */
void cc_trim(cc_worker *worker, cc_block *block, uint32_t kept);

/* Sort run->jobs by the bits of their keys in `mask`, keeping the order of equal ones. */
void cc_sort_jobs(cc_run *run, cc_key mask);

/* The draft's layer of this cost, which is valid until the next call. */
cc_layer *cc_draft_layer(cc_worker *worker, cc_cost cost);

/* The same, zeroed if it is fresh. Its words last as long as the draft. */
cc_layer *cc_zeroed_layer(cc_worker *worker, cc_cost cost);

#endif
