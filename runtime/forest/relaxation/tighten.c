/* The schedules on which the relaxation is cooled. Prices move fast at a high temperature, but
 * only a low one gives a tight bound. */
#include "forest/relaxation/tighten.h"

#include <math.h>

#include "forest/relaxation/scaling.h"
#include "forest/relaxation/separate.h"

static double scale_at(cc_relaxation *self, double temperature, int sweeps, bool separates) {
    cc_heat(self, temperature);
    for (int i = 0; i < sweeps; i++) {
        cc_sweep(self);
        if (i == 1 && separates) cc_relax_separate(self);
    }
    cc_freeze(self);
    return cc_relax_evaluate(self);
}

double cc_relax_cool(cc_relaxation *self, cc_cooling *cooling) {
    const cc_heap *heap = self->reducer->heap;
    const int pass = cooling->pass;
    if (!cooling->temperature) {
        cc_relax_evaluate(self);
        cooling->temperature = pass ? CC_TUNED(heap, relax_reheat) : CC_TUNED(heap, relax_hottest);
    }
    const bool is_rough = !pass && cooling->temperature > CC_TUNED(heap, relax_rough_above);
    const int sweeps = is_rough ? (int)CC_TUNED(heap, relax_rough_sweeps)
                                : (int)CC_TUNED(heap, relax_root_sweeps) << CC_MIN(pass / 2, 8);
    const double bound = scale_at(self, cooling->temperature, sweeps, !is_rough);
    cooling->best = fmax(cooling->best, bound);
    cooling->temperature *=
        pass ? pow(CC_TUNED(heap, relax_cooling), 1.0 / pass) : CC_TUNED(heap, relax_first_cooling);
    if (cooling->temperature <
        (pass ? CC_TUNED(heap, relax_coldest) : CC_TUNED(heap, relax_first_coldest)))
        *cooling = (cc_cooling){pass + 1, 0, cooling->best, cooling->best,
                                pass && cooling->best < cooling->before +
                                                            CC_TUNED(heap, relax_worthwhile_gain)};
    return bound;
}

/* It falls towards the relaxation's optimum as the temperature does. */
static double expected_weight(const cc_relaxation *self) {
    const cc_core *core = &self->reducer->core;
    double expected = 0;
    for (int32_t v = 0; v < core->size; v++)
        if (!core->fixed[v]) expected += self->weights[v] * (1 - cc_keep_chance(self->odds + v));
    return expected;
}

double cc_relax_tighten(cc_relaxation *self, double goal) {
    const cc_heap *heap = self->reducer->heap;
    double bound = cc_relax_evaluate(self), temperature = CC_TUNED(heap, relax_node_heat);
    for (int round = 0; temperature > CC_TUNED(heap, relax_coldest) && bound <= goal; round++) {
        bound = scale_at(self, temperature, (int)CC_TUNED(heap, relax_node_sweeps), !round);
        if (expected_weight(self) < goal) break;
        temperature *= CC_TUNED(heap, relax_node_cooling);
    }
    return bound;
}
