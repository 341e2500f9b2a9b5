/* A vertex's score combines what the relaxation expects of it with what branching on it has
 * gained before, as pseudo-costs do in integer programming. */
#include "forest/picker.h"

#include <math.h>

void cc_picker_learn(cc_picker *self, cc_decision decision, double gap) {
    if (decision.id < 0) return;
    const float gain = (float)fmax(0, 1 - gap / (decision.gap + 1e-6));
    cc_gain *own = &self->gains[decision.id].of[decision.takes],
            *overall = self->overall->of + decision.takes;
    *own = (cc_gain){(float)CC_TUNED(self->heap, gain_fading) * own->sum + gain,
                     (float)CC_TUNED(self->heap, gain_fading) * own->count + 1};
    *overall = (cc_gain){overall->sum + gain, overall->count + 1};
}

static double expected_gain(const cc_picker *self, int32_t id, bool takes) {
    const cc_gain own = self->gains[id].of[takes], overall = self->overall->of[takes];
    return 0.02 + (own.sum + (overall.sum + 0.5) / (overall.count + 1)) / (own.count + 1);
}

/* Prefer a heavy, undecided vertex with many neighbours that are likely to stay. */
int32_t cc_pick(const cc_picker *self, const cc_relaxation *relaxation) {
    const cc_reducer *reducer = relaxation->reducer;
    const cc_core *core = &reducer->core;
    int32_t best = -1;
    double highest = -1;
    for (int32_t v = 0; v < core->size; v++) {
        if (core->fixed[v]) continue;
        double reach = 0;
        CC_EACH_HALF_EDGE(reducer, v, h) {
            const int32_t u = reducer->heads[h];
            reach += 0.1 + cc_keep_chance(relaxation->odds + u) +
                     (self->grid_like && core->fixed[u] ? CC_TUNED(self->heap, pull_of_fixed) : 0);
        }
        reach *= (double)cc_weight(reducer->original, core->ids[v]);
        const double kept = cc_keep_chance(relaxation->odds + v);
        const double gain =
            expected_gain(self, core->ids[v], false) * expected_gain(self, core->ids[v], true);
        /* A vertex of high degree is worth branching on even if the relaxation is sure of it. */
        const double prominence =
            reducer->degrees[v] * (core->size / (2.0 * core->edge_count + 1)) -
            CC_TUNED(self->heap, hub_from);
        const double doubt = fmin(0.5, CC_TUNED(self->heap, least_doubt) +
                                           CC_TUNED(self->heap, hub_doubt) * fmax(prominence, 0));
        const double score = reach * gain * sqrt(reach * (doubt + kept) * (doubt + 1 - kept));
        if (best < 0 || score > highest) best = v, highest = score;
    }
    return best;
}
