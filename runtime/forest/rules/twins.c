/* Twins are vertices with single edges to the same neighbours. A solution that keeps two of those
 * neighbours takes all twins but one. If taking all neighbours but one is no dearer, the twins
 * stay, which is the same as a double edge between each two neighbours.
 *
 * Twins on a clique are all needed or none, so they can become one vertex of their total weight. */
#include <stdlib.h>

#include "forest/rules/rules.h"

typedef struct {
    uint64_t hash;
    int32_t vertex;
} signature;

static int by_hash(const void *a, const void *b) {
    const signature *x = a, *y = b;
    return x->hash != y->hash ? (x->hash > y->hash) - (x->hash < y->hash) : x->vertex - y->vertex;
}

/* Whether each two of the vertices are adjacent. */
static bool is_clique(const cc_reducer *self, const int32_t *vertices, int32_t count) {
    for (int32_t i = 0; i < count; i++)
        for (int32_t j = 0; j < i; j++)
            if (!cc_copies(self, vertices[i], vertices[j])) return false;
    return true;
}

/* Deal with those of the candidates that really are twins of the first. */
static void settle_twins(cc_reducer *self, const signature *candidates, int32_t count,
                         int32_t *twins) {
    const int32_t first = candidates->vertex, degree = self->degrees[first];
    if (!cc_is_whole(self, first)) return;
    const int32_t *near = self->heads + cc_tidy(self, first);
    int32_t found = 0;
    const bool doubled = cc_mark_neighbours(self, first);
    for (int32_t i = 0; i < count && !doubled; i++) {
        const int32_t v = candidates[i].vertex;
        bool same = cc_is_whole(self, v) && self->degrees[v] == degree;
        for (int j = 0; j < degree && same; j++) same = cc_copies(self, v, near[j]) == 1;
        if (same) twins[found++] = v;
    }
    cc_clear_marks(self, first);
    if (found < 2) return;
    const cc_cost price = cc_all_but_one(self, near, degree);
    if (price < CC_INFINITE && price <= cc_all_but_one(self, twins, found)) {
        for (int i = 0; i < degree; i++)
            for (int j = 0; j < 2 * i; j++) cc_add_edge(self, near[i], near[j / 2]);
        for (int32_t i = 0; i < found; i++) cc_remove_vertex(self, twins[i]);
    } else if (self->moves && is_clique(self, near, degree)) {
        for (int32_t i = 1; i < found; i++) {
            if (self->core.fixed[twins[i]]) cc_fix_vertex(self, first);
            cc_follow_vertex(self, twins[i], first, false);
            cc_remove_vertex(self, twins[i]);
        }
    }
}

void cc_rule_twins(cc_reducer *self) {
    signature *all = CC_NEW(self->heap, signature, self->core.size);
    int32_t count = 0, *twins = CC_NEW(self->heap, int32_t, self->core.size);
    for (int32_t v = 0; v < self->core.size; v++) {
        if (self->degrees[v] > CC_TUNED(self->heap, twin_degree)) continue;
        all[count] = (signature){0, v};
        CC_EACH_HALF_EDGE(self, v, h) all[count].hash += cc_random(&(uint64_t){self->heads[h]});
        count++;
    }
    qsort(all, count, sizeof *all, by_hash);
    for (int32_t start = 0, end = 0; start < count; start = end) {
        while (end < count && all[end].hash == all[start].hash) end++;
        if (end - start > 1) settle_twins(self, all + start, end - start, twins);
    }
    cc_spend(self->heap, 100.0 * count);
    cc_free(self->heap, all);
    cc_free(self->heap, twins);
}
