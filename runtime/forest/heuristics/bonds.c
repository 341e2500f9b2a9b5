/* The test of a move searches only near it, and says no when that does not settle it, since most
 * moves are local. */
#include "forest/heuristics/bonds.h"

enum { MOST_EDGES = 3000 };

cc_bonds cc_bonds_new(cc_heap *heap, cc_arena *arena, const cc_graph *graph,
                      const uint8_t *inside) {
    const size_t size = graph->size;
    cc_bonds self = {graph,
                     CC_TAKE(heap, arena, uint8_t, size),
                     cc_fill(CC_TAKE(heap, arena, int32_t, size), size, 0),
                     cc_fill(CC_TAKE(heap, arena, int32_t, size), size, -1),
                     CC_TAKE(heap, arena, int32_t, size),
                     CC_TAKE(heap, arena, int32_t, size),
                     CC_TAKE(heap, arena, int32_t, size)};
    for (int32_t v = 0; v < graph->size; v++)
        if ((self.inside[v] = inside[v])) cc_bonds_set(&self, v, true);
    return self;
}

void cc_bonds_set(cc_bonds *self, int32_t v, bool inside) {
    self->inside[v] = inside;
    CC_EACH_NEIGHBOUR(self->graph, v, u) self->touching[*u] += inside ? 1 : -1;
}

/* Search from all of v's neighbours at once, until they have met or one side has nowhere to go. */
bool cc_bonds_survive(cc_bonds *self, int32_t v, const int32_t *others, int32_t count,
                      double *work) {
    int32_t *sources = self->sources, *leaders = self->leaders, sides = 0, read = 0;
    self->inside[v] = false;
    for (int32_t i = 0; i < count; i++) self->inside[others[i]] = true;
    CC_EACH_NEIGHBOUR(self->graph, v, u)
        if (self->inside[*u] && sources[*u] < 0) {
            self->queue[sides] = *u, self->waiting[sides] = 1;
            sources[*u] = leaders[sides] = sides;
            sides++;
        }
    int32_t reached = sides;
    for (int32_t head = 0; sides > 1 && read < MOST_EDGES; head++) {
        const int32_t x = self->queue[head], own = cc_leader(leaders, sources[x]);
        CC_EACH_NEIGHBOUR(self->graph, x, u) {
            if (!self->inside[*u]) continue;
            if (sources[*u] < 0) sources[self->queue[reached++] = *u] = own, self->waiting[own]++;
            const int32_t other = cc_leader(leaders, sources[*u]);
            if (other != own)
                leaders[other] = own, self->waiting[own] += self->waiting[other], sides--;
        }
        read += cc_degree(self->graph, x);
        if (!--self->waiting[own]) break;
    }
    for (int32_t i = 0; i < reached; i++) sources[self->queue[i]] = -1;
    for (int32_t i = 0; i < count; i++) self->inside[others[i]] = false;
    self->inside[v] = true;
    *work += 20 + 5 * read;
    return sides <= 1;
}
