/* All of it is read from the spec's tables, as cc_dense_problem has them. */
#include "tables/dense/states.h"

static int joined(const cc_dense_problem *problem, int x, int y) {
    return problem->join[x * problem->state_count + y];
}

uint64_t cc_joined_states(const cc_dense_problem *problem, uint64_t left, uint64_t right) {
    uint64_t states = 0;
    CC_EACH_STATE(left, x)
        CC_EACH_STATE(right, y)
            if (joined(problem, x, y) >= 0) states |= cc_bit(joined(problem, x, y));
    return states;
}

/* What a state of the bag becomes once its vertex makes this choice, or -1. */
static int with_choice(const cc_dense_problem *problem, int state, int32_t vertex, int choice) {
    const int start = problem->starts
                          ? problem->starts[(size_t)vertex * problem->costs.choice_count + choice]
                          : __builtin_ctzll(problem->choices[choice]);
    return problem->whole_join[state * problem->state_count + start];
}

void cc_follow(const cc_dense_problem *problem, const cc_op *op, uint64_t *slot, uint64_t *other) {
    const uint64_t first = *slot, second = *other;
    *slot = 0;
    if (op->code == CC_ENTER) {
        CC_EACH_STATE(problem->allowed[op->index], choice) *slot |= problem->choices[choice];
    } else if (op->code == CC_OPEN) {
        CC_EACH_STATE(problem->introduced, state)
            CC_EACH_STATE(problem->allowed[op->index], choice)
                if (with_choice(problem, state, op->index, choice) >= 0) *slot |= cc_bit(state);
    } else if (op->code == CC_MERGE) {
        *other = cc_joined_states(problem, first, second);
    } else if (op->code == CC_EDGE) {
        *other = 0;
        for (const cc_edge_term *term = problem->edge_terms;
             term < problem->edge_terms + problem->edge_term_count; term++)
            if (first >> term->from[0] & second >> term->from[1] & 1) {
                *slot |= cc_bit(term->to[0]);
                *other |= cc_bit(term->to[1]);
            }
    }
}

uint64_t cc_fitting_choices(const cc_dense_problem *problem, const cc_op *op, int state) {
    if (op->code == CC_CLOSE) return problem->accepted >> state & 1;
    uint64_t fitting = 0;
    CC_EACH_STATE(problem->allowed[op->index], choice) {
        const uint64_t own = problem->choices[choice];
        const int last = with_choice(problem, state, op->index, choice);
        if (op->code == CC_ENTER ? own >> state & 1 : last >= 0 && problem->accepted >> last & 1)
            fitting |= cc_bit(choice);
    }
    return fitting;
}

cc_cost cc_choice_cost(const cc_dense_problem *problem, const cc_op *op, int choice) {
    return op->code == CC_CLOSE ? 0 : cc_vertex_cost(&problem->costs, op, choice);
}

const cc_cell *cc_cells(cc_dense_run *run, const cc_axis *const *axes, int count) {
    const int state_count = run->problem->state_count;
    size_t total = 1, filled = 1;
    for (int i = 0; i < count; i++) total *= state_count;
    cc_cell *cells = CC_PLAN(run, cc_cell, total);
    cells[0] = (cc_cell){UINTPTR_MAX, 0};
    for (int i = 0; i < count; i++, filled *= state_count)
        for (int state = state_count; state--;) {
            const uintptr_t stored = -(uintptr_t)(axes[i]->states >> state & 1);
            const size_t shift = cc_index_of(axes[i]->states, state) * axes[i]->stride;
            for (size_t j = 0; j < filled; j++) {
                const uintptr_t mask = cells[j].mask & stored;
                cells[state * filled + j] = (cc_cell){mask, (cells[j].offset + shift) & mask};
            }
        }
    return cells;
}
