/* What instructions do to sets of states, and what each state costs. A table stores only the states
 * that can occur: a counter cannot be past the edges that it has seen, and a vertex that slicing
 * has fixed lacks the states of its other choices. */
#ifndef CC_DENSE_STATES_H
#define CC_DENSE_STATES_H

#include "tables/dense/engine.h"

/* The states that a union or a merge can make of these. */
uint64_t cc_joined_states(const cc_dense_problem *problem, uint64_t left, uint64_t right);

/* From the states of an instruction's two slots, to those after it. A free slot has none. */
void cc_follow(const cc_dense_problem *problem, const cc_op *op, uint64_t *slot, uint64_t *other);

/* The choices with which a position can enter or leave in this state, and what each costs. A label
 * that is summed out has the one choice 0. */
uint64_t cc_fitting_choices(const cc_dense_problem *problem, const cc_op *op, int state);
cc_cost cc_choice_cost(const cc_dense_problem *problem, const cc_op *op, int choice);

/* A kernel's cells on some axes of an array, in the run's scratch. */
const cc_cell *cc_cells(cc_dense_run *run, const cc_axis *const *axes, int count);

#endif
