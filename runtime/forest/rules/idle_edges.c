/* Let uv be single, and let u have a double edge to every other single neighbour of v. A solution
 * that keeps both leaves v a leaf, so the edge is on no cycle that matters. */
#include "forest/rules/rules.h"

static bool is_idle(const cc_reducer *self, int32_t u, int32_t v) {
    CC_EACH_HALF_EDGE(self, v, h) {
        const int32_t w = self->heads[h];
        if (w >= 0 && w != u && self->marks[w] < 2 && cc_copies(self, v, w) < 2) return false;
    }
    return true;
}

void cc_rule_idle_edges(cc_reducer *self) {
    for (int32_t u = 0; u < self->core.size; u++) {
        const bool doubled = cc_mark_neighbours(self, u);
        for (int32_t h = self->starts[u]; (doubled || self->moves) && h < self->ends[u]; h++) {
            const int32_t v = self->heads[h];
            if (v < 0 || self->marks[v] > 1 || self->degrees[v] > 2 * self->degrees[u] ||
                !is_idle(self, u, v))
                continue;
            self->marks[v] = 0;
            cc_remove_edge(self, u, h);
        }
        cc_clear_marks(self, u);
    }
}
