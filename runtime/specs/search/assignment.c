#include "specs/search/assignment.h"

#include <math.h>

void cc_recount(cc_assignment *self, int32_t v) {
    if (!self->spec->letter_count) return;
    int32_t *counts = cc_fill(cc_counts_of(self, v), self->spec->letter_count + 1, 0);
    CC_EACH_ARC(self->arcs[v], arc)
        counts[self->spec->letters[cc_present_outcome(self, v, arc).own]]++;
}

cc_assignment *cc_assignment_of(cc_heap *heap, const cc_assigned *given, const cc_arcs *arcs,
                                uint64_t seed) {
    const cc_local_instance *instance = &given->instance;
    const size_t cells = (size_t)instance->size * (instance->spec->letter_count + 1);
    cc_assignment *self = CC_NEW(heap, cc_assignment, 1);
    *self = (cc_assignment){heap, instance->spec, *given, arcs, CC_NEW(heap, int32_t, cells), seed};
    for (int i = 0; i < CC_NOISE_VALUES; i++)
        self->noise[i] = logf(-logf((i + 0.5f) / CC_NOISE_VALUES));
    for (int32_t v = 0; v < instance->size; v++) cc_recount(self, v);
    cc_spend(heap, 10.0 * instance->edge_count);
    return self;
}

/* ---- Mending ---- */

static void mend(cc_heap *heap, const cc_assigned *given, int fallback) {
    const cc_local_instance *instance = &given->instance;
    const cc_arcs *arcs = cc_incidence(heap, instance->size, instance->ends, instance->edge_count);
    uint8_t *choices = given->choices;
    for (int32_t v = 0; v < instance->size; v++) {
        bool fits = instance->allowed[v] >> choices[v] & 1;
        CC_EACH_ARC(arcs[v], arc) {
            if (arc->to > v) break;
            fits &= choices[arc->to] == fallback ||
                    given->outcomes[arc->edge] <
                        instance->spec->outcome_counts[choices[arc->to]][choices[v]];
        }
        if (!fits) choices[v] = (uint8_t)fallback;
    }
    for (size_t edge = 0; edge < (size_t)instance->edge_count; edge++)
        if (choices[instance->ends[2 * edge]] == fallback ||
            choices[instance->ends[2 * edge + 1]] == fallback)
            given->outcomes[edge] = 0;

    cc_assignment *self = cc_assignment_of(heap, given, arcs, 0);
    CC_LIST(int32_t) doubtful = {0};
    for (int32_t v = instance->size; v--;) CC_PUSH(heap, doubtful, v);
    while (doubtful.count) {
        const int32_t v = doubtful.items[--doubtful.count];
        if (self->spec->accepts[cc_state_of(self, v)]) continue;
        cc_tell_neighbours(self, v, -1);
        choices[v] = (uint8_t)fallback;
        CC_EACH_ARC(arcs[v], arc) {
            given->outcomes[arc->edge] = 0;
            CC_PUSH(heap, doubtful, arc->to);
        }
        cc_recount(self, v);
        cc_poll(heap);
    }
}

cc_status cc_mend(cc_control *control, const cc_assigned *assigned, int fallback) {
    return CC_WITH_HEAP(control, mend(heap, assigned, fallback));
}
