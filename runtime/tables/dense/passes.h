/* Cutting a step into passes, each of which is one generated kernel. A vertex's edges share passes
 * with each other and with its leaving, as far as the stars reach. */
#ifndef CC_DENSE_PASSES_H
#define CC_DENSE_PASSES_H

#include "tables/dense/engine.h"

typedef struct {
    cc_pass_kernel *kernel; /* NULL if it only opens a position, which moves no entry. */
    const cc_op *ops;
    int op_count;
    /* The kernel reads the first `inputs` of these axes, and writes those from `first_output` on.
     */
    uint8_t slots[CC_MAX_ARMS + 1];
    int slot_count, inputs, first_output;
    uint64_t touched;

    /* The least that it costs, how much more it may, and how much more it does with each state of
     * a position that enters or leaves. Two factors for each arm's edge follow those. */
    cc_cost base, rise, *factors;
} cc_planned_pass;

/* Write at most one pass for each instruction, and return their number. */
int cc_cut_step(cc_dense_run *run, const cc_node *node, cc_planned_pass *passes);

/* Turn an array's axes into those after the pass, and return its bytes. It needs room for one more.
 */
size_t cc_shape_after(const cc_dense_run *run, const cc_planned_pass *pass, cc_array *array);

/* What the kernel needs to go from one array to the other, in the run's scratch. */
cc_pass cc_plan_pass(cc_dense_run *run, const cc_planned_pass *pass, const cc_array *in,
                     const cc_array *out);

#endif
