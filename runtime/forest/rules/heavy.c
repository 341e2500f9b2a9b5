/* Vertices that weigh too much to be worth taking, because lighter ones can break their cycles.
 * They are fixed, and so merge with their fixed neighbours. */
#include <stdlib.h>

#include "forest/rules/rules.h"

typedef struct {
    cc_cost weight;
    int32_t vertex;
} weighed;

static int heaviest_first(const void *a, const void *b) {
    const weighed *x = a, *y = b;
    return x->weight != y->weight ? (x->weight < y->weight) - (x->weight > y->weight)
                                  : x->vertex - y->vertex;
}

/* To keep a vertex of degree 2 closes one cycle at most. If no heavier vertices connect its two
 * neighbours, that cycle has another that is no dearer. This is Kruskal's argument. */
static void fix_bottlenecks(cc_reducer *self) {
    const int32_t size = self->core.size;
    weighed *order = CC_NEW(self->heap, weighed, size);
    int32_t *leaders = cc_fill(CC_NEW(self->heap, int32_t, size), size, -1);
    for (int32_t v = 0; v < size; v++) order[v] = (weighed){cc_core_weight(self, v), v};
    qsort(order, size, sizeof *order, heaviest_first);
    for (int32_t i = 0; i < size; i++) {
        const int32_t v = order[i].vertex;
        bool closes = false;
        leaders[v] = v;
        CC_EACH_HALF_EDGE(self, v, h) {
            if (leaders[self->heads[h]] < 0) continue;
            const int32_t other = cc_leader(leaders, self->heads[h]);
            closes |= other == v;
            leaders[other] = v;
        }
        if (!closes && self->degrees[v] == 2 && !self->core.fixed[v]) cc_fix_vertex(self, v);
    }
    cc_spend(self->heap, 100.0 * size);
    cc_free(self->heap, order);
    cc_free(self->heap, leaders);
}

void cc_rule_heavy(cc_reducer *self) {
    bool has_light_path = false;
    for (int32_t v = 0; v < self->core.size; v++) {
        if (self->core.fixed[v]) continue;
        has_light_path |= self->degrees[v] == 2;
        const cc_cost instead =
            cc_all_but_one(self, self->heads + self->starts[v], self->degrees[v]);
        if (instead <= cc_core_weight(self, v)) cc_fix_vertex(self, v);
    }
    if (has_light_path) fix_bottlenecks(self);
}
