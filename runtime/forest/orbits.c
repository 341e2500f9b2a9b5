/* Automorphisms are sought by individualisation and refinement, with hashes as colours. Each one is
 * checked before it counts, so a collision can only lose one. */
#include "forest/orbits.h"

#include <string.h>

typedef struct {
    cc_heap *heap;
    cc_reducer *reducer;
    int32_t size;
    int32_t *leaders;        /* Of the orbits so far. */
    int32_t *cells, *counts; /* A hash table of one vertex for each colour, and how many have it. */
    size_t mask;
    uint64_t *spare;
} seeker;

static uint64_t mixed(uint64_t colour) {
    return cc_random(&colour);
}

static int32_t *cell_of(const seeker *self, const uint64_t *colours, uint64_t colour) {
    for (size_t i = colour;; i++) {
        int32_t *cell = self->cells + (i & self->mask);
        if (*cell < 0 || colours[*cell] == colour) return cell;
    }
}

/* Fill the table, and return the number of colours. */
static int32_t index_colours(seeker *self, const uint64_t *colours) {
    int32_t count = 0;
    cc_fill(self->cells, self->mask + 1, -1);
    for (int32_t v = 0; v < self->size; v++) {
        int32_t *cell = cell_of(self, colours, colours[v]);
        if (*cell < 0) *cell = v, count++;
        self->counts[v] = 0, self->counts[*cell]++;
    }
    return count;
}

/* Mix each colour with those of the neighbours until no class splits. Returns their sum. */
static uint64_t refine(seeker *self, uint64_t *colours) {
    const cc_reducer *reducer = self->reducer;
    uint64_t sum = 0;
    for (int32_t before = -1, count = 0; count > before;) {
        for (int32_t v = 0; v < self->size; v++) self->spare[v] = mixed(colours[v]);
        for (int32_t v = 0; v < self->size; v++) {
            CC_EACH_HALF_EDGE(reducer, v, h) colours[v] += self->spare[reducer->heads[h]];
            sum += colours[v] = mixed(~colours[v]);
        }
        before = count, count = index_colours(self, colours);
        cc_spend(self->heap, 12.0 * self->size + 2.0 * reducer->core.edge_count);
    }
    return sum;
}

static uint64_t *singled_out(seeker *self, const uint64_t *colours, int32_t v, uint64_t *sum) {
    uint64_t *own =
        memcpy(CC_NEW(self->heap, uint64_t, self->size), colours, self->size * sizeof *own);
    own[v]++;
    *sum = refine(self, own);
    return own;
}

/* If the map by equal colours is an automorphism, join its orbits. Each colour occurs once. */
static bool accept(seeker *self, const uint64_t *from, const uint64_t *to) {
    cc_reducer *reducer = self->reducer;
    int32_t *images = self->counts;
    index_colours(self, to);
    for (int32_t v = 0; v < self->size; v++) {
        images[v] = *cell_of(self, to, from[v]);
        if (images[v] < 0 || cc_core_weight(reducer, images[v]) != cc_core_weight(reducer, v) ||
            reducer->degrees[images[v]] != reducer->degrees[v])
            return false;
    }
    bool holds = true;
    for (int32_t v = 0; v < self->size && holds; v++) {
        cc_mark_neighbours(reducer, images[v]);
        for (int32_t h = reducer->starts[v]; h < reducer->ends[v] && holds; h++) {
            int32_t *copies = reducer->marks + images[reducer->heads[h]];
            if ((holds = *copies)) --*copies;
        }
        cc_clear_marks(reducer, images[v]);
    }
    for (int32_t v = 0; v < self->size && holds; v++)
        self->leaders[cc_leader(self->leaders, v)] = cc_leader(self->leaders, images[v]);
    return holds;
}

/* Whether an automorphism turns the first colouring into the second. */
static bool extend(seeker *self, const uint64_t *from, const uint64_t *to, int depth) {
    enum { DEEPEST = 200 };
    if (index_colours(self, from) == self->size) return accept(self, from, to);
    int32_t x = 0;
    for (int32_t v = 1; v < self->size; v++)
        if (self->counts[v] > self->counts[x]) x = v;
    uint64_t wanted, sum, *first = singled_out(self, from, x, &wanted);
    bool found = false;
    for (int32_t y = 0; y < self->size && !found && depth < DEEPEST; y++) {
        if (to[y] != from[x]) continue;
        uint64_t *second = singled_out(self, to, y, &sum);
        found = sum == wanted && extend(self, first, second, depth + 1);
        cc_free(self->heap, second);
    }
    cc_free(self->heap, first);
    return found;
}

static void seek(cc_heap *heap, cc_reducer *reducer, int32_t v, int32_t *leaders) {
    const int32_t size = reducer->core.size;
    const size_t cells = (size_t)4 << (31 - __builtin_clz(size));
    seeker self = {heap,
                   reducer,
                   size,
                   leaders,
                   CC_NEW(heap, int32_t, cells),
                   CC_NEW(heap, int32_t, size),
                   cells - 1,
                   CC_NEW(heap, uint64_t, size)};
    uint64_t *colours = CC_NEW(heap, uint64_t, size), *first = NULL, wanted = 0, sum;
    for (int32_t u = 0; u < size; u++)
        colours[u] = 2 * (uint64_t)cc_core_weight(reducer, u) + reducer->core.fixed[u];
    refine(&self, colours);
    for (int32_t u = 0; u < size; u++) {
        if (colours[u] != colours[v] || cc_leader(leaders, u) == cc_leader(leaders, v)) continue;
        if (!first) first = singled_out(&self, colours, v, &wanted);
        uint64_t *second = singled_out(&self, colours, u, &sum);
        if (sum == wanted) extend(&self, first, second, 0);
        cc_free(heap, second);
    }
}

int32_t cc_find_orbit(cc_reducer *reducer, int32_t v, double work, int32_t *orbit) {
    const int32_t size = reducer->core.size;
    int32_t *leaders = cc_iota(CC_NEW(reducer->heap, int32_t, size), size), count = 0;
    CC_ATTEMPT(reducer->heap, work, seek(heap, reducer, v, leaders));
    for (int32_t u = 0; u < size; u++)
        if (cc_leader(leaders, u) == cc_leader(leaders, v)) orbit[count++] = u;
    cc_free(reducer->heap, leaders);
    return count;
}
