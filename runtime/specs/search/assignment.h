/* An assignment that local search changes in place. A join has no inverse, so each vertex counts
 * the letters that its edges bring, and its state is made from those counts. */
#ifndef CC_SPECS_SEARCH_ASSIGNMENT_H
#define CC_SPECS_SEARCH_ASSIGNMENT_H

#include "specs/incidence.h"

enum { CC_NOISE_VALUES = 1 << 12 };

typedef struct {
    cc_heap *heap;
    const cc_local_spec *spec;
    cc_assigned given;
    const cc_arcs *arcs;
    int32_t *counts; /* [vertex][letter], and one more column for what changes nothing. */
    uint64_t random;
    float noise[CC_NOISE_VALUES];
} cc_assignment;

/* Every edge must have an outcome that its ends' choices allow. */
cc_assignment *cc_assignment_of(cc_heap *heap, const cc_assigned *given, const cc_arcs *arcs,
                                uint64_t seed);

/* Outcome number i of an edge, as v sees it under the choices c of its own and d of the other end.
 */
static inline cc_outcome cc_outcome_at(const cc_local_spec *spec, int32_t v, const cc_arc *arc,
                                       int c, int d, int i) {
    if (spec->most_outcomes < 2 || v < arc->to) return spec->outcomes[c][d][i];
    const cc_outcome mirrored = spec->outcomes[d][c][i];
    return (cc_outcome){mirrored.other, mirrored.own, mirrored.taken};
}

static inline cc_outcome cc_present_outcome(const cc_assignment *self, int32_t v,
                                            const cc_arc *arc) {
    const uint8_t *choices = self->given.choices;
    const int i = self->spec->most_outcomes < 2 ? 0 : self->given.outcomes[arc->edge];
    return cc_outcome_at(self->spec, v, arc, choices[v], choices[arc->to], i);
}

static inline double cc_edge_paid(const cc_assignment *self, int32_t edge, bool takes) {
    return self->given.edge_costs ? self->given.edge_costs[2 * (size_t)edge + takes] : 0;
}

static inline int32_t *cc_counts_of(const cc_assignment *self, int32_t v) {
    return self->counts + (size_t)v * (self->spec->letter_count + 1);
}

static inline int cc_state_of(const cc_assignment *self, int32_t v) {
    enum { HALF = CC_POWERS / 2 };
    const cc_local_spec *spec = self->spec;
    const int32_t *counts = cc_counts_of(self, v);
    int state = cc_starts_of(&self->given.instance, v)[self->given.choices[v]];
    for (int i = 0; i < spec->letter_count; i++) {
        const int32_t n =
            counts[i] < HALF ? counts[i] : HALF + (counts[i] - HALF) % spec->periods[i];
        state = n ? spec->join[state][spec->powers[i][n]] : state;
    }
    return state;
}

/* Add what v's edges bring to its neighbours' counts, or with a `sign` of -1, take it back. */
static inline void cc_tell_neighbours(cc_assignment *self, int32_t v, int sign) {
    if (!self->spec->letter_count) return;
    CC_EACH_ARC(self->arcs[v], arc) {
        cc_counts_of(self, arc->to)[self->spec->letters[cc_present_outcome(self, v, arc).other]] +=
            sign;
    }
}

void cc_recount(cc_assignment *self, int32_t v);

/* Gumbel noise, negated. The cheapest choice after adding it is a sample at temperature 1. */
static inline double cc_noise(cc_assignment *self) {
    return self->noise[cc_random(&self->random) % CC_NOISE_VALUES];
}

#endif
