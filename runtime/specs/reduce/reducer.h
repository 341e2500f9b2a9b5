/* What the rules share. Each reads only the spec's tables; docs/solver.md states them. */
#ifndef CC_SPECS_REDUCE_REDUCER_H
#define CC_SPECS_REDUCE_REDUCER_H

#include "specs/incidence.h"

typedef struct {
    cc_heap *heap;
    const cc_local_instance *instance;
    const cc_local_spec *spec;
    cc_local_reduction *out;
    uint8_t *allowed;
    cc_arcs *arcs; /* They may still hold removed edges. */
    bool *has_parallel_edges;

    /* The vertices that wait for the rules, in a ring. */
    int32_t *queue, head, waiting;
    bool *is_queued;
    double work;
    size_t changes;

    /* Room for one more item than any vertex has edges. */
    uint64_t *sets;
    uint8_t *masks;
    int32_t *vertices;
} cc_local_reducer;

#define CC_EACH_LIVE_ARC(self, v, arc)                                                             \
    CC_EACH_ARC((self)->arcs[v], arc)                                                              \
    if (!(self)->out->is_removed[arc->edge])

#define CC_EACH_OUTCOME(spec, c, d, outcome)                                                       \
    for (const cc_outcome *outcome = (spec)->outcomes[c][d];                                       \
         outcome < (spec)->outcomes[c][d] + (spec)->outcome_counts[c][d]; outcome++)

static inline int32_t cc_arc_count(const cc_local_reducer *self, int32_t v) {
    return (int32_t)(self->arcs[v].end - self->arcs[v].first);
}

static inline bool cc_are_adjacent(cc_local_reducer *self, int32_t v, int32_t u) {
    if (cc_arc_count(self, u) < cc_arc_count(self, v)) return cc_are_adjacent(self, u, v);
    const cc_arc *low = self->arcs[v].first, *high = self->arcs[v].end;
    while (low < high) {
        const cc_arc *middle = low + (high - low) / 2;
        if (middle->to < u)
            low = middle + 1;
        else
            high = middle;
    }
    self->work += 20;
    for (; low < self->arcs[v].end && low->to == u; low++)
        if (!self->out->is_removed[low->edge]) return true;
    return false;
}

static inline void cc_wake(cc_local_reducer *self, int32_t v) {
    if (self->is_queued[v]) return;
    self->is_queued[v] = true;
    self->queue[((int64_t)self->head + self->waiting++) % self->instance->size] = v;
}

/* After a change to a vertex's choices or start states. */
static inline void cc_wake_around(cc_local_reducer *self, int32_t v) {
    self->changes++;
    self->work += 3.0 * cc_arc_count(self, v);
    cc_wake(self, v);
    CC_EACH_LIVE_ARC(self, v, arc) cc_wake(self, arc->to);
}

static inline cc_cost cc_local_cost(const cc_local_reducer *self, int32_t v, int choice) {
    return cc_load_cost(self->out->costs + 2 * ((size_t)v * self->spec->choice_count + choice));
}

/* The rules. Each is given a vertex whose arcs are all live, and may then change any. */
void cc_drop_impossible(cc_local_reducer *self, int32_t v);
void cc_remove_idle_edges(cc_local_reducer *self, int32_t v);
void cc_drop_implied_demands(cc_local_reducer *self, int32_t v);
void cc_drop_replaceable(cc_local_reducer *self, int32_t v);

#endif
