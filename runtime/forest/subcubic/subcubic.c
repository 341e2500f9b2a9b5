/* Maximum degree 3, after Ueno, Kajitani and Gotoh. Taking a vertex lowers the cycle rank by at
 * most two, and by two if it separates nothing. So a smallest solution takes as many such vertices
 * as can be, which is matroid parity on the cycle space, and then one vertex for each cycle that is
 * left.
 *
 * Parity is cubic in the cycle rank, so it runs on a window of the cycles at a time. If that leaves
 * at most one cycle in each component, it is optimal. Otherwise the window grows until it holds
 * them all. */
#include "forest/subcubic/subcubic.h"

#include <string.h>

#include "forest/subcubic/parity.h"

/* An edge outside the spanning forest. It stands for the cycle that it closes. */
typedef struct {
    int32_t ends[2];
} chord;

typedef struct {
    cc_heap *heap;
    const cc_graph *graph;
    const uint8_t *fixed;
    uint8_t *taken;
    uint64_t *random;
    int32_t *order, *parents, reached; /* The forest, from the roots down. */
    int32_t *freed;
    CC_LIST(chord) chords;
} solver;

/* Grow a spanning forest on what is not taken, and list the chords. Returns the most that one
 * component has. */
static size_t grow_forest(solver *self) {
    const int32_t size = self->graph->size, offset = cc_random_below(self->random, size);
    int32_t *parents = cc_fill(self->parents, size, -1);
    size_t most = self->chords.count = self->reached = 0;
    for (int32_t i = 0, head = 0; i < size; i++) {
        const int32_t root = (i + offset) % size;
        const size_t before = self->chords.count;
        if (parents[root] < 0 && !self->taken[root])
            parents[self->order[self->reached++] = root] = root;
        for (; head < self->reached; head++) {
            const int32_t v = self->order[head];
            int32_t last = -1;
            CC_EACH_NEIGHBOUR(self->graph, v, u) {
                if (self->taken[*u]) continue;
                if (parents[*u] < 0)
                    parents[self->order[self->reached++] = *u] = v;
                else if (*u == last ? v < *u : v < *u && parents[v] != *u)
                    CC_PUSH(self->heap, self->chords, (chord){{v, *u}});
                last = *u;
            }
        }
        most = CC_MAX(most, self->chords.count - before);
    }
    cc_spend(self->heap, 40.0 * size);
    return most;
}

/* Take what parity allows among the first `window` chords' cycles, and return how many that is. */
static int32_t take_within(solver *self, int32_t window) {
    const size_t size = self->graph->size, words = (window + 63) / 64;
    /* Per vertex, the cycles through the edge to its parent; and through up to two of its other
     * edges. */
    uint64_t *above = CC_ZEROS(self->heap, uint64_t, size *words),
             *lines = CC_ZEROS(self->heap, uint64_t, 2 * size * words);
    int32_t *edges = CC_ZEROS(self->heap, int32_t, size),
            *owners = CC_NEW(self->heap, int32_t, size), count = 0;
    for (int32_t c = 0; c < window; c++)
        for (int side = 0; side < 2; side++) {
            const size_t v = self->chords.items[c].ends[side];
            above[v * words + c / 64] ^= (uint64_t)1 << c % 64;
            if (edges[v] < 2) lines[(2 * v + edges[v]++) * words + c / 64] = (uint64_t)1 << c % 64;
        }
    for (int32_t i = self->reached; i--;) {
        const size_t v = self->order[i], parent = self->parents[v];
        uint64_t any = 0;
        for (size_t w = 0; w < words && parent != v; w++)
            any |= above[v * words + w], above[parent * words + w] ^= above[v * words + w];
        if (any && edges[parent] < 2)
            memcpy(lines + (2 * parent + edges[parent]++) * words, above + v * words,
                   words * sizeof *lines);
    }
    for (size_t v = 0; v < size; v++)
        if (edges[v] == 2 && !self->fixed[v] &&
            memcmp(lines + 2 * v * words, lines + (2 * v + 1) * words, words * sizeof *lines)) {
            memmove(lines + 2 * count * words, lines + 2 * v * words, 2 * words * sizeof *lines);
            owners[count++] = (int32_t)v;
        }
    bool *chosen = CC_NEW(self->heap, bool, count);
    const int32_t found = cc_choose_lines(self->heap, lines, count, window, self->random, chosen);
    for (int32_t i = 0; i < count; i++) self->taken[owners[i]] = chosen[i];
    void *const arrays[] = {above, lines, edges, owners, chosen};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) cc_free(self->heap, arrays[i]);
    return found;
}

/* Put up to `wanted` taken vertices back, at random. Returns how many, and whether they were all.
 */
static int32_t put_back(solver *self, int32_t wanted, bool *all) {
    int32_t count = 0, done = 0;
    for (int32_t v = 0; v < self->graph->size; v++)
        if (self->taken[v]) self->freed[count++] = v;
    for (; done < wanted && count; done++) {
        int32_t *place = self->freed + cc_random_below(self->random, count);
        self->taken[*place] = false;
        *place = self->freed[--count];
    }
    *all = !count;
    return done;
}

void cc_solve_subcubic(cc_heap *heap, const cc_graph *graph, const uint8_t *fixed, uint64_t *random,
                       uint8_t *taken) {
    const size_t size = graph->size;
    solver self = {heap,
                   graph,
                   fixed,
                   memset(taken, 0, size),
                   random,
                   CC_NEW(heap, int32_t, size),
                   CC_NEW(heap, int32_t, size),
                   .freed = CC_NEW(heap, int32_t, size)};
    bool exact = false;
    for (int32_t window = (int32_t)CC_TUNED(heap, parity_window), failures = 0;
         grow_forest(&self) > 1 && !exact;) {
        const int32_t returned = put_back(&self, (window - (int32_t)self.chords.count) / 2, &exact);
        grow_forest(&self);
        const int32_t chords = (int32_t)self.chords.count;
        for (int32_t c = 0; c < window && c < chords; c++) {
            chord *other = self.chords.items + c + cc_random_below(random, chords - c),
                  own = *other;
            *other = self.chords.items[c], self.chords.items[c] = own;
        }
        exact &= chords <= window;
        failures = take_within(&self, CC_MIN(window, chords)) > returned ? 0 : failures + 1;
        if (failures == CC_TUNED(heap, parity_tries)) window *= 2, failures = 0;
    }
    CC_EACH(self.chords, left) taken[left->ends[fixed[left->ends[0]]]] = true;
}
