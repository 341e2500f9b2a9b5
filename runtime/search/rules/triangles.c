#include "search/rules/rules.h"

/* The rule can creep along a mesh one vertex a round. */
enum { MOST_ROUNDS = 8 };

/* A vertex of degree three on a triangle gives way to one of its neighbours. Keeping it is the same
 * as joining them pairwise, because two of them are adjacent and so cannot both stay. */
void cc_rule_triangles(cc_reducer *self) {
    if (self->triangle_rounds >= MOST_ROUNDS) return;
    for (int32_t v = 0; v < self->core.size; v++) {
        if (self->degrees[v] != 3 || self->flags[v] & (CC_GONE | CC_STALE)) continue;
        const int32_t h = cc_tidy(self, v),
                      ends[3] = {self->heads[h], self->heads[h + 1], self->heads[h + 2]};
        bool fits = true, triangle = false;
        for (int i = 0; i < 3; i++)
            fits &= ends[i] != ends[(i + 1) % 3] && cc_no_dearer(self, ends[i], v);
        for (int i = 0; i < 3 && fits && !triangle; i++)
            triangle = cc_adjacent(self, ends[i], ends[(i + 1) % 3]);
        if (!triangle) continue;
        for (int i = 0; i < 3; i++) {
            self->flags[ends[i]] |= CC_STALE;
            self->added[self->added_count++] = (cc_edge){ends[i], ends[(i + 1) % 3], 0};
        }
        cc_remove_vertex(self, v);
    }
    const bool creeps = self->added_count < self->core.size / CC_ROUND_SHARE;
    self->triangle_rounds = creeps ? MOST_ROUNDS : self->triangle_rounds + 1;
}
