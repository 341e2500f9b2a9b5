/* A step is cut from its end, so that the star by which a vertex leaves gets as many edges as it
 * can take. */
#include "tables/dense/passes.h"

#include <string.h>

#include "tables/dense/states.h"
#include "tables/dense/table.h"

static void set_choice_factors(cc_dense_run *run, const cc_op *op, cc_planned_pass *pass) {
    const cc_dense_problem *problem = run->problem;
    cc_cost least = CC_INFINITE, most = 0;
    uint64_t fitting[CC_MAX_STATES];
    for (int state = 0; state < problem->state_count; state++)
        CC_EACH_STATE(fitting[state] = cc_fitting_choices(problem, op, state), choice) {
            least = CC_MIN(least, cc_choice_cost(problem, op, choice));
            most = CC_MAX(most, cc_choice_cost(problem, op, choice));
        }
    pass->base = CC_MIN(least, most);
    pass->rise += most - pass->base;
    for (int state = 0; state < problem->state_count; state++) {
        cc_cost *factor = pass->factors + state;
        *factor = run->zero;
        CC_EACH_STATE(fitting[state], choice)
            *factor = cc_with_one_more(run, *factor, cc_choice_cost(problem, op, choice) - least);
    }
}

/* Take edges at the centre from before the pass, for as long as they have different arms. */
static void take_arms(const cc_dense_run *run, cc_planned_pass *pass, const cc_op *first,
                      int most) {
    const cc_dense_problem *problem = run->problem;
    const int centre = pass->slots[0];
    cc_cost *factors = pass->factors + problem->state_count; /* By arm: spared, then taken. */
    for (const cc_op *op = pass->ops; op > first && pass->slot_count <= most;) {
        op--;
        const int arm = op->slot == centre ? op->other : op->slot;
        if (op->code != CC_EDGE || op->slot + op->other != centre + arm || pass->touched >> arm & 1)
            break;
        const size_t later_arms = pass->slot_count++ - 1;
        memmove(pass->slots + 2, pass->slots + 1, later_arms);
        memmove(factors + 2, factors, 2 * later_arms * sizeof *factors);
        for (int takes = 0; takes < 2; takes++) {
            const cc_cost cost = cc_edge_cost(&problem->costs, op, takes);
            pass->rise += cost;
            factors[takes] = cc_with_one_more(run, run->zero, cost);
        }
        pass->slots[1] = (uint8_t)arm;
        pass->touched |= cc_bit(arm);
        pass->ops = op, pass->op_count++;
    }
    pass->inputs = pass->slot_count;
}

static cc_planned_pass pass_ending_with(cc_dense_run *run, const cc_op *op, const cc_op *first) {
    const cc_dense_kernels *kernels = run->kernels;
    cc_planned_pass pass = {NULL, op, 1, {op->slot, op->other}, 1, .touched = cc_bit(op->slot)};
    pass.factors = CC_PLAN(run, cc_cost, run->problem->state_count + 2 * CC_MAX_ARMS);
    memset(pass.factors, 0, run->problem->state_count * sizeof(cc_cost));
    if (op->code == CC_ENTER) {
        pass.kernel = kernels->enter;
        set_choice_factors(run, op, &pass);
    } else if (op->code == CC_MERGE) {
        pass.kernel = kernels->merge;
        pass.slot_count = pass.inputs = 2, pass.first_output = 1;
        pass.touched |= cc_bit(op->other);
    } else if (op->code == CC_EDGE) {
        pass.ops++, pass.op_count = 0;
        take_arms(run, &pass, first, kernels->most_staying_arms);
        pass.kernel = kernels->stay[pass.slot_count - 1];
    } else if (op->code != CC_OPEN) {
        take_arms(run, &pass, first, kernels->most_leaving_arms);
        pass.kernel = kernels->leave[pass.slot_count - 1];
        pass.first_output = 1;
        set_choice_factors(run, op, &pass);
    }
    return pass;
}

int cc_cut_step(cc_dense_run *run, const cc_node *node, cc_planned_pass *passes) {
    int count = 0;
    for (const cc_op *end = node->ops + node->op_count; end > node->ops; end = passes[count++].ops)
        passes[count] = pass_ending_with(run, end - 1, node->ops);
    for (int low = 0, high = count - 1; low < high; low++, high--) {
        const cc_planned_pass swapped = passes[low];
        passes[low] = passes[high], passes[high] = swapped;
    }
    return count;
}

size_t cc_shape_after(const cc_dense_run *run, const cc_planned_pass *pass, cc_array *array) {
    if (!pass->inputs) array->axes[array->count++] = (cc_axis){.slot = pass->slots[0]};
    for (const cc_op *op = pass->ops; op < pass->ops + pass->op_count; op++)
        cc_follow(run->problem, op, &cc_axis_in(array, op->slot)->states,
                  &cc_axis_in(array, op->other)->states);
    if (!pass->kernel) return 0;
    for (int i = 0; i < pass->slot_count; i++) cc_axis_in(array, pass->slots[i])->stride = 1;
    if (pass->first_output) {
        cc_axis *gone = cc_axis_in(array, pass->slots[0]);
        for (array->count--; gone < array->axes + array->count; gone++) gone[0] = gone[1];
    }
    return cc_pack(run, array);
}

static const cc_cell *cells_of(cc_dense_run *run, const cc_array *array, const uint8_t *slots,
                               int count) {
    const cc_axis *axes[CC_MAX_ARMS + 1];
    for (int i = 0; i < count; i++) axes[i] = cc_axis_in(array, slots[i]);
    return cc_cells(run, axes, count);
}

cc_pass cc_plan_pass(cc_dense_run *run, const cc_planned_pass *pass, const cc_array *in,
                     const cc_array *out) {
    size_t capacity = 1, count = 1, bytes = cc_row_bytes(run, in);
    const cc_axis *first = in->axes + in->lane_count, *end = in->axes + in->count;
    for (const cc_axis *axis = first; axis < end; axis++)
        if (axis->stride && !(pass->touched >> axis->slot & 1)) capacity *= cc_size(axis);
    cc_offset_pair *offsets = CC_PLAN(run, cc_offset_pair, capacity);
    offsets[0] = (cc_offset_pair){0, 0};
    for (const cc_axis *axis = first; axis < end; axis++) {
        if (!axis->stride || pass->touched >> axis->slot & 1) continue;
        const size_t stride = cc_axis_in(out, axis->slot)->stride, size = cc_size(axis);
        if (axis->stride == bytes && stride == bytes) {
            bytes *= size;
            continue;
        }
        for (size_t i = count; i < count * size; i++)
            offsets[i] = (cc_offset_pair){offsets[i - count].first + axis->stride,
                                          offsets[i - count].second + stride};
        count *= size;
    }
    const uint8_t *written = pass->slots + pass->first_output;
    return (cc_pass){cells_of(run, in, pass->slots, pass->inputs),
                     cells_of(run, out, written, pass->slot_count - pass->first_output),
                     offsets,
                     count,
                     bytes,
                     pass->factors,
                     run->problem->modulus};
}
