/* A vertex stays if its neighbours are crowded: no three are independent, and no four acyclic.
 *
 * A solution that takes it keeps at most three of them, and can take the one between the others
 * instead. Keeping it is then the same as an edge between each two of them. */
#include "forest/rules/rules.h"

enum { LARGEST_DEGREE = 8 };

/* Sets of neighbours are bits. `single` holds the double edges too. */
typedef struct {
    int size;
    unsigned single[LARGEST_DEGREE], twice[LARGEST_DEGREE], dearer;
} crowd;

/* Whether some neighbour can be taken in the vertex's place, for each set of kept neighbours that
 * adds to `kept` only those numbered `from` or higher. */
static bool can_swap(const crowd *self, unsigned kept, int from) {
    const int count = cc_popcount(kept);
    unsigned between = 0;
    int ends = 0, most = 0;
    for (unsigned rest = kept; rest; rest &= rest - 1) {
        const int i = __builtin_ctz(rest), degree = cc_popcount(self->single[i] & kept);
        if (self->twice[i] & kept) return true;
        between = degree > most ? 1u << i : degree == most ? between | 1u << i : between;
        most = CC_MAX(most, degree);
        ends += degree;
    }
    const bool triangle = count == 4 && ends == 6 && most == 2 && cc_popcount(between) == 3;
    if (count && (ends >= 2 * count || triangle)) return true; /* No solution keeps these. */
    if (count == 4 || (count == 3 && (!ends || between & self->dearer))) return false;
    if (count == 2 && !(kept & ~self->dearer)) return false;
    for (int i = from; i < self->size; i++)
        if (!can_swap(self, kept | 1u << i, i + 1)) return false;
    return true;
}

static void try_bypass(cc_reducer *self, int32_t v) {
    const int32_t *near = self->heads + cc_tidy(self, v);
    crowd own = {.size = self->degrees[v]};
    for (int i = 0; i < own.size; i++) {
        own.dearer |= !cc_no_dearer(self, near[i], v) << i;
        for (int j = 0; j < i; j++) {
            if (near[i] == near[j]) return;
            const int copies = cc_copies(self, near[i], near[j]);
            own.single[i] |= (copies > 0) << j, own.single[j] |= (copies > 0) << i;
            own.twice[i] |= (copies > 1) << j, own.twice[j] |= (copies > 1) << i;
        }
        for (int j = 0; j < i; j++) /* Most vertices end here, at three independent neighbours. */
            if (!(own.single[i] >> j & 1) && ~(own.single[i] | own.single[j]) & ((1u << j) - 1))
                return;
    }
    if (!can_swap(&own, 0, 0)) return;
    for (int i = 0; i < own.size; i++)
        for (int j = 0; j < i; j++)
            if (!(own.twice[i] >> j & 1)) cc_add_edge(self, near[i], near[j]);
    cc_remove_vertex(self, v);
}

/* The new edges raise degrees, so components that matroid parity can solve are left alone. */
void cc_rule_crowded(cc_reducer *self) {
    const cc_core *core = &self->core;
    int32_t *leaders = cc_iota(CC_NEW(self->heap, int32_t, core->size), core->size);
    bool *open = CC_ZEROS(self->heap, bool, core->size);
    for (const cc_edge *edge = core->edges; edge < core->edges + core->edge_count; edge++)
        leaders[cc_leader(leaders, edge->v)] = cc_leader(leaders, edge->u);
    for (int32_t v = 0; v < core->size; v++) {
        const int32_t leader = cc_leader(leaders, v);
        const bool alike =
            core->fixed[leader] || cc_core_weight(self, v) == cc_core_weight(self, leader);
        open[leader] |= !core->fixed[v] && (self->degrees[v] > 3 || !alike);
    }
    for (int32_t v = 0; cc_goes_on(self, v); v++)
        if (cc_is_whole(self, v) && self->degrees[v] > 2 && self->degrees[v] <= LARGEST_DEGREE &&
            open[cc_leader(leaders, v)])
            try_bypass(self, v);
    cc_free(self->heap, leaders);
    cc_free(self->heap, open);
}
