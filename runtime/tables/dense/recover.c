/* Nothing cancels, so an entry can be followed backwards: each node looks for entries of its
 * children that explain its own. A child's table may have been dropped. But the states of all
 * positions that the nodes in between leave alone are known by then, so only a small part of it is
 * recomputed. */
#include "tables/dense/recover.h"

#include <math.h>

#include "tables/checkpoints.h"
#include "tables/dense/states.h"
#include "tables/dense/table.h"
#include "tables/fuse.h"

/* An entry of a node's table that the solution passes through. */
typedef struct {
    int32_t node;
    cc_cost cost;
    double magnitude;
    uint8_t states[CC_MAX_AXES]; /* By slot. */
} goal;

typedef struct {
    cc_dense_run *run;
    uint8_t *choices;
    CC_LIST(goal) goals;
    CC_LIST(int32_t) pending;

    /* The node that is being undone, and the entries of its children that are being tried. */
    const cc_node *node;
    const cc_dense_table *tables[2];
    goal below[2];
    uint64_t before[CC_MAX_OPS][2]; /* The states that an instruction's slots can have before it. */

    /* In a sample: the entry's magnitude, and the share of its solutions that is still to pass. */
    double magnitude, remaining;
    uint64_t random;
} recovery;

/* Whether to follow these entries of the children, which explain the node's own. */
static bool is_drawn(recovery *self, const char *left, const char *right) {
    if (!self->run->problem->samples) return true;
    double (*magnitude)(const char *) = self->run->kernels->magnitude;
    const double both = (self->below[0].magnitude = left ? magnitude(left) : 0) +
                        (self->below[1].magnitude = right ? magnitude(right) : 0);
    return (self->remaining -= exp2(both - self->magnitude)) <= 0;
}

/* Tell the nodes that have to be recomputed which states are known to them. */
static const cc_dense_table *table_of(recovery *self, int32_t child) {
    cc_dense_run *run = self->run;
    cc_nodes *tree = &run->tree;
    if (child < 0) return NULL;
    if (!run->known) return cc_evaluate(tree, child, true);
    run->known[self->node - tree->nodes] = self->node->slots & ~cc_busy_slots(tree, self->node);
    for (CC_PUSH(run->heap, self->pending, child); self->pending.count;) {
        const int32_t index = self->pending.items[--self->pending.count];
        if (index < 0 || tree->nodes[index].table) continue;
        const cc_node *node = tree->nodes + index;
        run->known[index] = run->known[node->parent] & node->slots & ~cc_busy_slots(tree, node);
        if (!run->known[index]) continue;
        CC_PUSH(run->heap, self->pending, node->left);
        CC_PUSH(run->heap, self->pending, node->right);
    }
    return cc_evaluate(tree, child, true);
}

static bool undo_instructions(recovery *self, int count, cc_cost cost);

/* Whether the instruction `number` can have begun with these states. If not, they are as they were.
 */
static bool try_states(recovery *self, int number, int first, int second, cc_cost cost) {
    const cc_op *op = self->node->ops + number;
    uint8_t *states = self->below->states;
    const uint8_t old[2] = {states[op->slot], states[op->other]};
    if (!(self->before[number][0] >> first & self->before[number][1] >> second & 1)) return false;
    states[op->slot] = (uint8_t)first, states[op->other] = (uint8_t)second;
    if (undo_instructions(self, number, cost)) return true;
    states[op->slot] = old[0], states[op->other] = old[1];
    return false;
}

/* Look for states before the step's first `count` instructions that lead to the present ones. */
static bool undo_instructions(recovery *self, int count, cc_cost cost) {
    const cc_dense_problem *problem = self->run->problem;
    const uint8_t *states = self->below->states;
    if (!count--) {
        cc_poll(self->run->heap);
        const cc_dense_table *input = self->tables[0];
        self->below->cost = cost;
        const char *entry = input ? cc_locate(&input->array, states, UINT64_MAX) : NULL;
        return cost == (input ? cc_cost_at(self->run, input, entry) : 0) &&
               is_drawn(self, entry, NULL);
    }
    const cc_op *op = self->node->ops + count;
    const int first = states[op->slot], second = states[op->other];
    switch (op->code) {
    case CC_OPEN:
        return undo_instructions(self, count, cost);
    case CC_ENTER:
        CC_EACH_STATE(cc_fitting_choices(problem, op, first), choice) {
            const cc_cost own = cc_choice_cost(problem, op, choice);
            self->choices[op->index] = (uint8_t)choice;
            if (own <= cost && undo_instructions(self, count, cost - own)) return true;
        }
        return false;
    case CC_EDGE:
        for (const cc_edge_term *term = problem->edge_terms;
             term < problem->edge_terms + problem->edge_term_count; term++) {
            if (term->to[0] != first || term->to[1] != second) continue;
            const cc_cost own = cc_edge_cost(&problem->costs, op, term->taken);
            if (own > cost || !try_states(self, count, term->from[0], term->from[1], cost - own))
                continue;
            if (term->taken) self->choices[problem->costs.vertex_count + op->index] = true;
            return true;
        }
        return false;
    case CC_MERGE:
        CC_EACH_STATE(self->before[count][0], x)
            CC_EACH_STATE(self->before[count][1], y)
                if (problem->join[x * problem->state_count + y] == second &&
                    try_states(self, count, x, y, cost))
                    return true;
        return false;
    default:
        CC_EACH_STATE(self->before[count][0], state)
            CC_EACH_STATE(cc_fitting_choices(problem, op, state), choice) {
                const cc_cost own = cc_choice_cost(problem, op, choice);
                if (own > cost || !try_states(self, count, state, state, cost - own)) continue;
                if (op->code == CC_LEAVE) self->choices[op->index] = (uint8_t)choice;
                return true;
            }
        return false;
    }
}

static bool undo_step(recovery *self, const goal *own) {
    uint64_t states[CC_MAX_AXES] = {0};
    const cc_array *input = self->tables[0] ? &self->tables[0]->array : &(cc_array){0};
    for (int i = 0; i < input->count; i++) states[input->axes[i].slot] = input->axes[i].states;
    for (int i = 0; i < self->node->op_count; i++) {
        const cc_op *op = self->node->ops + i;
        self->before[i][0] = states[op->slot], self->before[i][1] = states[op->other];
        cc_follow(self->run->problem, op, states + op->slot, states + op->other);
    }
    return undo_instructions(self, self->node->op_count, own->cost);
}

typedef struct {
    uint8_t states[2];
    size_t offsets[2];
} split;

/* The pairs of states at a shared slot that join to the goal's. */
typedef struct {
    int slot, count;
    split *pairs;
} splits;

static splits splits_at(recovery *self, const goal *own, int slot) {
    const cc_dense_problem *problem = self->run->problem;
    const cc_axis *left = cc_axis_in(&self->tables[0]->array, slot);
    const cc_axis *right = cc_axis_in(&self->tables[1]->array, slot);
    splits found = {slot};
    found.pairs = CC_PLAN(self->run, split, cc_size(left) * cc_size(right));
    CC_EACH_STATE(left->states, x)
        CC_EACH_STATE(right->states, y)
            if (problem->join[x * problem->state_count + y] == own->states[slot])
                found.pairs[found.count++] =
                    (split){{x, y},
                            {cc_index_of(left->states, x) * left->stride,
                             cc_index_of(right->states, y) * right->stride}};
    return found;
}

static bool try_splits(recovery *self, const splits *slots, int count, const char *left,
                       const char *right, cc_cost cost) {
    goal *below = self->below;
    if (!count--) {
        below[0].cost = cc_cost_at(self->run, self->tables[0], left);
        below[1].cost = cc_cost_at(self->run, self->tables[1], right);
        return below[0].cost + below[1].cost == cost && is_drawn(self, left, right);
    }
    cc_poll(self->run->heap);
    for (int i = 0; i < slots->count; i++) {
        const size_t *offsets = slots->pairs[i].offsets;
        if (!try_splits(self, slots + 1, count, left + offsets[0], right + offsets[1], cost))
            continue;
        for (int side = 0; side < 2; side++)
            below[side].states[slots->slot] = slots->pairs[i].states[side];
        return true;
    }
    return false;
}

static bool undo_union(recovery *self, const goal *own, uint64_t shared) {
    splits slots[CC_MAX_AXES];
    int count = 0;
    cc_arena_reset(self->run->heap, &self->run->scratch);
    CC_EACH_STATE(shared, slot) slots[count++] = splits_at(self, own, (int)slot);
    return try_splits(self, slots, count, cc_locate(&self->tables[0]->array, own->states, ~shared),
                      cc_locate(&self->tables[1]->array, own->states, ~shared), own->cost);
}

/* Find the children's entries. Rounding may leave a sample without any, and then it draws again. */
static void undo(recovery *self, const goal *own) {
    enum { DRAWS = 8 };
    const cc_node *node = self->node;
    for (int draw = 0; draw < DRAWS; draw++) {
        self->below[0] = self->below[1] = *own;
        self->below[0].node = node->left, self->below[1].node = node->right;
        self->magnitude = own->magnitude, self->remaining = cc_random_unit(&self->random);
        if (node->right < 0 ? undo_step(self, own)
                            : undo_union(self, own, cc_busy_slots(&self->run->tree, node)))
            return;
    }
    cc_fail(self->run->heap, CC_UNEXPLAINED);
}

/* All samples go down together, with a goal each. They agree on no states, so tables are remade
 * whole. */
void cc_dense_recover(cc_dense_run *run, cc_cost cost, double magnitude, uint8_t *choices) {
    cc_nodes *tree = &run->tree;
    const size_t count = CC_MAX(run->problem->samples, 1);
    recovery self = {run, .random = run->problem->seed};
    if (count == 1) run->known = CC_ZEROS(run->heap, uint64_t, tree->count);
    for (size_t i = 0; i < count; i++)
        CC_PUSH(run->heap, self.goals, (goal){tree->count - 1, cost, magnitude});
    while (self.goals.count) {
        CC_RESERVE(run->heap, self.goals, self.goals.count + count);
        goal *goals = self.goals.items + (self.goals.count -= count);
        const cc_node *node = self.node = tree->nodes + goals->node;
        const int32_t children[2] = {node->left, node->right};
        cc_forget(tree, goals->node);
        run->known_states = goals->states;
        for (int side = 0; side < 2; side++) self.tables[side] = table_of(&self, children[side]);
        for (size_t i = 0; i < count; i++) {
            self.choices = choices + i * run->problem->solution_bytes;
            undo(&self, goals + i);
            goals[i] = self.below[0], goals[count + i] = self.below[1];
        }
        for (int side = 0; side < 2; side++) {
            cc_forget(tree, children[side]);
            self.goals.count += children[side] < 0 ? 0 : count;
        }
    }
}
