/* The sizes of a program's dense tables. They depend on the states that can occur and not on any
 * entry, so they are known exactly beforehand, and a run that cannot fit is refused at once. */
#include <math.h>

#include "decompose/forecast.h"
#include "tables/dense/states.h"

typedef struct {
    uint64_t states[CC_MAX_AXES], slots;
    uint64_t opened; /* The slots that no edge has touched yet, which take no room. */
    double entries;
} sketch;

static double entries_of(const sketch *table) {
    double entries = 1;
    CC_EACH_STATE(table->slots & ~table->opened, slot) entries *= cc_popcount(table->states[slot]);
    return entries;
}

/* Returns the number of terms. */
static double unite(const cc_dense_problem *problem, sketch *left, const sketch *right) {
    double terms = 1;
    CC_EACH_STATE(left->slots | right->slots, slot) {
        const uint64_t own = left->states[slot], other = right->states[slot];
        const bool is_shared = (left->slots & right->slots) >> slot & 1;
        int count = is_shared ? 0 : cc_popcount(own | other);
        CC_EACH_STATE(own, x)
            CC_EACH_STATE(other, y) count += problem->join[x * problem->state_count + y] >= 0;
        left->states[slot] = is_shared ? cc_joined_states(problem, own, other) : own | other;
        terms *= count;
    }
    left->slots |= right->slots, left->opened = 0;
    return terms;
}

static void forecast(cc_heap *heap, const cc_dense_problem *problem, cc_dense_forecast *out) {
    CC_LIST(sketch) stack = {0};
    const cc_rates rates = cc_dense_rates(problem->entry_bytes);
    double held = 0;
    for (size_t i = 0; i < problem->length && !out->is_infeasible; i++) {
        const cc_instruction *next = problem->program + i;
        if (next->code == CC_START) {
            CC_PUSH(heap, stack, (sketch){.entries = 1});
            held++;
            continue;
        }
        const bool binary = next->code == CC_EDGE || next->code == CC_MERGE;
        if (CC_MAX(next->slot, binary ? next->other : 0) >= CC_MAX_AXES) cc_fail(heap, CC_TOO_WIDE);
        sketch *table = stack.items + stack.count - 1;
        double work = 0, freed = table->entries;
        if (next->code == CC_UNION) {
            stack.count--, table--;
            freed += table->entries;
            work = rates.union_block + rates.union_term * unite(problem, table, table + 1);
            work += rates.union_word * entries_of(table);
        } else {
            const cc_op op = {next->code, next->slot, binary ? next->other : next->slot,
                              .index = next->vertex};
            if (op.code == CC_LEAVE || op.code == CC_CLOSE || op.code == CC_MERGE)
                work = rates.step_block + rates.step_word * entries_of(table);
            cc_follow(problem, &op, table->states + op.slot, table->states + op.other);
            table->slots ^= op.code == CC_EDGE ? 0 : cc_bit(op.slot);
            table->opened &= ~(cc_bit(op.slot) | cc_bit(op.other));
            table->opened |= op.code == CC_OPEN ? cc_bit(op.slot) : 0;
        }
        CC_EACH_STATE(table->slots, slot) out->is_infeasible |= !table->states[slot];
        /* Edges share a pipeline with what follows them, and have no table of their own. */
        if (next->code == CC_OPEN || next->code == CC_EDGE) continue;
        table->entries = entries_of(table);
        out->works[i] = work;
        out->bytes[i] = rates.word_bytes * table->entries;
        out->peak_bytes = fmax(out->peak_bytes, rates.word_bytes * (held + table->entries));
        held += table->entries - freed;
    }
}

cc_status cc_forecast_dense(cc_control *control, const cc_dense_problem *problem,
                            cc_dense_forecast *out) {
    return CC_WITH_HEAP(control, forecast(heap, problem, out));
}
