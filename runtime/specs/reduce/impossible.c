/* Drop a choice that no neighbourhood can satisfy, or that leaves a neighbour no way to be
 * satisfied. This is arc consistency, by the sets of states before and after each edge. */
#include "specs/reduce/reducer.h"

static uint64_t joined(const cc_local_spec *spec, uint64_t left, uint64_t right) {
    uint64_t states = 0;
    CC_EACH_BIT(left, x) {
        CC_EACH_BIT(right, y) {
            if (spec->join[x][y] != spec->dead) states |= (uint64_t)1 << spec->join[x][y];
        }
    }
    return states;
}

/* What an edge can bring to a vertex with the choice c, from a neighbour u with the choice d. */
static uint64_t brought(const cc_local_reducer *self, int c, int32_t u, int d) {
    const cc_local_spec *spec = self->spec;
    uint64_t states = 0;
    CC_EACH_OUTCOME(spec, c, d, outcome) {
        if (spec->join[cc_starts_of(self->instance, u)[d]][outcome->other] != spec->dead)
            states |= (uint64_t)1 << outcome->own;
    }
    return states;
}

static uint64_t brought_by_any(const cc_local_reducer *self, int c, int32_t u) {
    uint64_t states = 0;
    CC_EACH_BIT(self->allowed[u], d) states |= brought(self, c, u, d);
    return states;
}

/* The states that one of `more` takes into `goals`. */
static uint64_t leading_to(const cc_local_spec *spec, uint64_t goals, uint64_t more) {
    uint64_t states = 0;
    for (int x = 0; x < spec->dead; x++)
        states |= (uint64_t)!!(joined(spec, (uint64_t)1 << x, more) & goals) << x;
    return states;
}

/* Whether the choice can be satisfied. If so, mark the neighbours' choices that allow it. */
static bool mark_support(cc_local_reducer *self, int32_t v, int c) {
    const cc_local_spec *spec = self->spec;
    const cc_arc *arcs = self->arcs[v].first;
    const int32_t count = cc_arc_count(self, v);
    uint64_t *before = self->sets, goals = 0;
    before[0] = (uint64_t)1 << cc_starts_of(self->instance, v)[c];
    for (int32_t i = 0; i < count; i++)
        before[i + 1] = joined(spec, before[i], brought_by_any(self, c, arcs[i].to));
    CC_EACH_BIT(before[count], x) goals |= (uint64_t)spec->accepts[x] << x;
    for (int32_t i = count; goals && i--;) {
        uint64_t useful = 0;
        CC_EACH_BIT(self->allowed[arcs[i].to], d) {
            const uint64_t own = brought(self, c, arcs[i].to, d);
            if (!(joined(spec, before[i], own) & goals)) continue;
            self->masks[i] |= 1 << d;
            useful |= own;
        }
        goals = leading_to(spec, goals, useful) & before[i];
    }
    return goals;
}

static void keep_only(cc_local_reducer *self, int32_t v, uint8_t choices) {
    if (!(self->allowed[v] & ~choices)) return;
    self->out->is_infeasible |= !(self->allowed[v] &= choices);
    self->out->impossible++;
    cc_wake_around(self, v);
}

void cc_drop_impossible(cc_local_reducer *self, int32_t v) {
    const int32_t count = cc_arc_count(self, v);
    uint8_t possible = 0;
    for (int32_t i = 0; i < count; i++) self->masks[i] = 0;
    CC_EACH_BIT(self->allowed[v], c) possible |= mark_support(self, v, c) << c;
    self->work += 30.0 * count * self->spec->choice_count;
    keep_only(self, v, possible);
    for (int32_t i = 0; i < count; i++) keep_only(self, self->arcs[v].first[i].to, self->masks[i]);
}
