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
    /* Optional: the cost of a layer of the result that is known beforehand to be apart. */
    cc_cost (*apart)(const void *context, const cc_job *job);
} cc_recipe;

/* Consume run->jobs. */
cc_table *cc_build(cc_run *run, const cc_recipe *recipe);
void cc_drop(cc_run *run, cc_table *table);

/* The same without spending its work, for a *loose* table: one whose layers stay in the workers'
 * output arenas. cc_free releases the rest of it. */
cc_table *cc_build_loose(cc_run *run, const cc_recipe *recipe);

/* Consume loose tables that have no key in common, and make them one table. */
cc_table *cc_assemble(cc_run *run, const cc_layout *layout, const cc_forest *forest,
                      cc_table **parts, size_t count);

/* Sort run->jobs by key, keeping the order of equal keys. */
void cc_sort_jobs(cc_run *run);

/* The draft's layer of this cost, which is valid until the next call. */
cc_layer *cc_draft_layer(cc_worker *worker, cc_cost cost);

/* The same, zeroed if it is fresh. Its words last as long as the draft. */
cc_layer *cc_zeroed_layer(cc_worker *worker, cc_cost cost);

#endif
