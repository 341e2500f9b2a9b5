/* The schedule on which the relaxation is cooled. */
#include "search/tighten.h"

#include <math.h>

#include "search/separate.h"

static const double COLD_START = 0.15, WARM_START = 0.05, COLDEST = 0.002;
static const double SLOW_COOLING = 0.9, FAST_COOLING = 0.6, HOPELESS_GAP = 0.2;
enum { SWEEPS = 8 };

double cc_relax_tighten(cc_relaxation *self, double goal, bool cold) {
    const cc_core *core = &self->reducer->core;
    double bound = -INFINITY, temperature = cold ? COLD_START : WARM_START;
    for (; temperature > COLDEST && bound <= goal;
         temperature *= cold ? SLOW_COOLING : FAST_COOLING) {
        cc_relax_heat(self, temperature);
        for (int i = 0; i < SWEEPS; i++) {
            cc_relax_sweep(self);
            if (i == 1) cc_relax_separate(self);
        }
        bound = cc_relax_evaluate(self);
        /* The expected weight falls towards the relaxation's optimum as the temperature does. */
        double expected = 0;
        for (int32_t v = 0; v < core->size; v++)
            if (!core->fixed[v])
                expected += self->weights[v] * (1 - cc_keep_chance(self->odds + v));
        if (!cold && expected < goal - HOPELESS_GAP) break;
    }
    return bound;
}
