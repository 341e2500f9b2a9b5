/* A double edge uv makes a solution that keeps u take v, and all of u's other double neighbours. If
 * v could then stay in u's place, u is taken. */
#include "forest/rules/rules.h"

/* Whether v's other edges are at most one, or are single ones that u has too. */
static bool could_stay(const cc_reducer *self, int32_t u, int32_t v) {
    int edges = 0, own = 0;
    for (int32_t h = self->starts[v]; h < self->ends[v] && (edges < 2 || !own); h++) {
        const int32_t w = self->heads[h];
        if (w < 0 || w == u || self->marks[w] > 1) continue;
        edges++;
        own += !self->marks[w];
    }
    if (edges < 2 || own) return edges < 2;
    CC_EACH_HALF_EDGE(self, v, h) {
        const int32_t w = self->heads[h];
        if (w >= 0 && self->marks[w] == 1 && cc_copies(self, v, w) > 1) return false;
    }
    return true;
}

static bool dominates(const cc_reducer *self, int32_t u) {
    CC_EACH_HALF_EDGE(self, u, h) {
        const int32_t v = self->heads[h];
        if (v < 0 || self->marks[v] < 2) continue;
        if (self->core.fixed[v]) return true;
        if (self->degrees[v] <= self->degrees[u] + 1 && cc_no_dearer(self, u, v) &&
            could_stay(self, u, v))
            return true;
    }
    return false;
}

void cc_rule_domination(cc_reducer *self) {
    for (int32_t u = 0; u < self->core.size; u++) {
        if (self->core.fixed[u]) continue;
        const bool taken = cc_mark_neighbours(self, u) && dominates(self, u);
        cc_clear_marks(self, u);
        if (!taken) continue;
        cc_take_vertex(self, u);
        cc_drain(self);
    }
}
