/* The flower rule: if more cycles meet in a vertex, and nowhere else, than the budget can break one
 * by one, that vertex is taken. */
#include "forest/flowers.h"

#include <string.h>

enum { FREE, NEIGHBOUR, USED };

typedef struct {
    cc_reducer *reducer;
    uint8_t *roles;
    int32_t *parents, *queue; /* A parent is -1 outside the present search. */
} flower;

/* Use up a shortest free path from one of the centre's neighbours to another, if there is one. */
static bool grow_petal(flower *self, int32_t start) {
    const cc_reducer *reducer = self->reducer;
    int32_t count = 0, end = -1;
    self->roles[start] = USED;
    self->parents[self->queue[count++] = start] = start;
    for (int32_t head = 0; head < count && end < 0; head++) {
        const int32_t v = self->queue[head];
        for (int32_t h = reducer->starts[v]; h < reducer->ends[v] && end < 0; h++) {
            const int32_t u = reducer->heads[h];
            if (u < 0 || self->roles[u] == USED || self->parents[u] >= 0) continue;
            self->parents[self->queue[count++] = u] = v;
            if (self->roles[u] == NEIGHBOUR) end = u;
        }
    }
    for (int32_t v = end; v >= 0 && v != start; v = self->parents[v]) self->roles[v] = USED;
    for (int32_t i = 0; i < count; i++) self->parents[self->queue[i]] = -1;
    cc_spend(reducer->heap, 15.0 * count);
    return end >= 0;
}

static bool has_more_petals(flower *self, int32_t centre, cc_cost than) {
    const cc_reducer *reducer = self->reducer;
    int32_t petals = 0;
    memset(self->roles, FREE, reducer->core.size);
    self->roles[centre] = USED;
    CC_EACH_HALF_EDGE(reducer, centre, h) /* A double edge is a petal by itself. */
    if (reducer->heads[h] >= 0) petals += ++self->roles[reducer->heads[h]] == USED;
    for (int32_t h = reducer->starts[centre]; h < reducer->ends[centre] && petals <= than; h++)
        if (reducer->heads[h] >= 0 && self->roles[reducer->heads[h]] == NEIGHBOUR)
            petals += grow_petal(self, reducer->heads[h]);
    return petals > than;
}

int32_t cc_apply_flowers(cc_reducer *self, cc_cost limit) {
    const uint32_t size = self->core.size;
    cc_cost lightest = CC_INFINITE;
    for (uint32_t v = 0; v < size; v++) lightest = CC_MIN(lightest, cc_core_weight(self, v));
    if (!lightest) return 0;
    flower search = {self, CC_NEW(self->heap, uint8_t, size),
                     cc_fill(CC_NEW(self->heap, int32_t, size), size, -1),
                     CC_NEW(self->heap, int32_t, size)};
    int32_t taken = 0, failures = 0;
    cc_cost affordable = (limit - self->taken_weight) / lightest;
    for (uint32_t v = 0;
         v < size && failures < CC_TUNED(self->heap, flower_failures) + taken && affordable >= 0;
         v++) {
        if (self->core.fixed[v] || self->degrees[v] / 2 <= affordable) continue;
        if (!has_more_petals(&search, v, affordable)) {
            failures++;
            continue;
        }
        cc_take_vertex(self, v);
        taken++;
        affordable = limit < self->taken_weight ? -1 : (limit - self->taken_weight) / lightest;
    }
    cc_free(self->heap, search.roles);
    cc_free(self->heap, search.parents);
    cc_free(self->heap, search.queue);
    return taken;
}
