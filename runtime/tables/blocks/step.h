/* Steps: introducing, adding edges, relabelling and forgetting, fused so that each block is read
 * once. */
#ifndef CC_STEP_H
#define CC_STEP_H

#include "tables/blocks/pruning.h"
#include "tables/blocks/sequence.h"

cc_table *cc_step(cc_run *run, const cc_node *node, const cc_table *input);

/* The input with its axes in the step's working order, on one thread. */
cc_table *cc_arrange_tile(cc_run *run, const cc_node *node, const cc_table *input);

/* cc_step for one tile; see cc_build_blocks. Its work is added to `work`, for the caller to spend.
 */
cc_table *cc_step_on_tile(cc_run *run, const cc_node *node, const cc_table *input,
                          cc_pruner *pruner, double *work);

/* Fill run->jobs with the step's jobs that lead to `key`. */
void cc_step_jobs_to(cc_run *run, const cc_node *node, const cc_table *input, cc_key key);

typedef struct {
    cc_cost cost;
    cc_word factor; /* Of the vertex's choice, if one is made. */
} cc_path_cost;

/* What a path through the step costs. If `solution` is given, its decisions are written there. */
cc_path_cost cc_path_cost_of(const cc_run *run, const cc_node *node, uint32_t path,
                             uint8_t *solution);

cc_pins cc_pins_of(const cc_run *run, const cc_axes *axes);

#endif
