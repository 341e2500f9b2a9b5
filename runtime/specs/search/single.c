#include "specs/search/single.h"

/* What the vertex would come to under one choice. */
typedef struct {
    double cost;
    int state;
    int neighbour; /* The state of the latest one, which a parallel edge goes on from. */
} trial;

/* Give the edge its cheapest outcome that leaves the neighbour accepted, if there is one. */
static inline bool extend(const cc_assignment *self, int32_t v, const cc_arc *arc, int c,
                          trial *own, uint8_t *pick) {
    const cc_local_spec *spec = self->spec;
    const int d = self->given.choices[arc->to];
    const trial before = *own;
    bool is_possible = false;
    for (int i = 0; i < spec->outcome_counts[c][d]; i++) {
        const cc_outcome outcome = cc_outcome_at(spec, v, arc, c, d, i);
        const trial after = {before.cost + cc_edge_paid(self, arc->edge, outcome.taken),
                             spec->join[before.state][outcome.own],
                             spec->join[before.neighbour][outcome.other]};
        if (after.state == spec->dead || !spec->accepts[after.neighbour] ||
            (is_possible && after.cost >= own->cost))
            continue;
        *own = after, *pick = (uint8_t)i, is_possible = true;
    }
    return is_possible;
}

double cc_choose_anew(cc_assignment *self, int32_t v, double heat, cc_picks *picks) {
    const cc_local_spec *spec = self->spec;
    const cc_assigned *given = &self->given;
    const cc_arc *first = self->arcs[v].first, *arc = first, *end = self->arcs[v].end;
    const int present = given->choices[v];
    const double *costs = given->costs + (size_t)v * spec->choice_count;
    unsigned open = given->instance.allowed[v] & ~(1u << present);
    if (!open) return 2;
    trial trials[CC_LOCAL_CHOICES];
    CC_EACH_BIT(open, c) trials[c] = (trial){costs[c], cc_starts_of(&given->instance, v)[c]};
    double least = costs[present];

    cc_tell_neighbours(self, v, -1);
    for (; arc < end && open; arc++) {
        if (given->edge_costs)
            least += cc_edge_paid(self, arc->edge, cc_present_outcome(self, v, arc).taken);
        const int state = cc_state_of(self, arc->to);
        CC_EACH_BIT(open, c) {
            if (arc == first || arc->to != arc[-1].to) trials[c].neighbour = state;
            if (!extend(self, v, arc, c, trials + c, picks[arc - first] + c)) open &= ~(1u << c);
        }
    }
    int best = present;
    least += open ? heat * cc_noise(self) : 0;
    CC_EACH_BIT(open, c) {
        const double cost = trials[c].cost + heat * cc_noise(self);
        if (cost < least && spec->accepts[trials[c].state]) least = cost, best = c;
    }
    if (best != present) {
        given->choices[v] = (uint8_t)best;
        for (const cc_arc *own = first; own < end && spec->most_outcomes > 1; own++)
            given->outcomes[own->edge] = picks[own - first][best];
        cc_recount(self, v);
    }
    cc_tell_neighbours(self, v, 1);
    return 20 + 3.0 * spec->choice_count * (arc - first) +
           3.0 * !!spec->letter_count * (end - first);
}
