#include "search/rules/rules.h"

/* With u kept, its double neighbours are all taken. If that leaves one of them, v, at most one
 * edge besides those to u, then taking u in place of v does as well. */
static bool dominates(const cc_reducer *self, int32_t u) {
    CC_EACH_HALF(self, u, h) {
        const int32_t v = self->heads[h];
        if (v < 0 || self->marks[v] < 2) continue;
        if (self->core.fixed[v]) return true;
        if (self->flags[v] & CC_STALE || !cc_no_dearer(self, u, v) ||
            self->degrees[v] > self->degrees[u] + 1)
            continue;
        int outside = 0;
        for (int32_t g = self->starts[v]; g < self->ends[v] && outside < 2; g++)
            outside +=
                self->heads[g] >= 0 && self->heads[g] != u && self->marks[self->heads[g]] < 2;
        if (outside < 2) return true;
    }
    return false;
}

void cc_rule_domination(cc_reducer *self) {
    for (int32_t u = 0; u < self->core.size; u++) {
        if (self->core.fixed[u]) continue;
        bool doubled = false;
        CC_EACH_HALF(self, u, h)
            if (self->heads[h] >= 0) doubled |= self->marks[self->heads[h]]++;
        const bool taken = doubled && dominates(self, u);
        CC_EACH_HALF(self, u, h)
            if (self->heads[h] >= 0) self->marks[self->heads[h]] = 0;
        if (!taken) continue;
        cc_take_vertex(self, u);
        cc_drain(self);
    }
}
