/* Cliques are grown greedily, and cycles are closed in a spanning forest of the likeliest edges.
 * A row that is missed only weakens the bound. */
#include "forest/relaxation/separate.h"

#include "forest/relaxation/scaling.h"

static const float LONGEST_ARC = 0.5f;
enum { LARGEST_CLIQUE = 24, LONGEST_CYCLE = 24 };

typedef struct {
    int32_t head;
    float pointing; /* The chance that either end points at this link. */
} arc;

typedef struct {
    int32_t vertex;
    float gain;
} candidate;

/* The links among the vertices that may well be kept. */
typedef struct {
    cc_relaxation *relaxation;
    int32_t size, *starts;
    arc *arcs;
    float *keeps, *near; /* `near` is negative but while it marks one vertex's arcs. */
    candidate *candidates;
    float violation;
    double work;
} support;

#define EACH_ARC(self, v, a)                                                                       \
    for (const arc *a = (self)->arcs + (self)->starts[v],                                          \
                   *a##_end = (self)->arcs + (self)->starts[(v) + 1];                              \
         a < a##_end; a++)

static support support_of(cc_relaxation *relaxation, cc_arena *arena) {
    cc_heap *heap = relaxation->reducer->heap;
    const size_t size = relaxation->reducer->core.size;
    const float unlikely = (float)CC_TUNED(heap, row_unlikely);
    support self = {relaxation,
                    (int32_t)size,
                    cc_fill(CC_TAKE(heap, arena, int32_t, size + 2), size + 2, 0),
                    .keeps = CC_TAKE(heap, arena, float, size),
                    .near = CC_TAKE(heap, arena, float, size),
                    .candidates = CC_TAKE(heap, arena, candidate, size),
                    .violation = (float)CC_TUNED(heap, row_violation),
                    .work = 10.0 * (relaxation->links.count + size)};
    for (size_t v = 0; v < size; v++)
        self.keeps[v] = (float)cc_keep_chance(relaxation->odds + v), self.near[v] = -1;
    CC_EACH(relaxation->links, link)
        if (CC_MIN(self.keeps[link->ends[0]], self.keeps[link->ends[1]]) > unlikely)
            self.starts[link->ends[0] + 2]++, self.starts[link->ends[1] + 2]++;
    for (size_t v = 0; v < size; v++) self.starts[v + 2] += self.starts[v + 1];
    self.arcs = CC_TAKE(heap, arena, arc, (size_t)self.starts[size + 1]);
    CC_EACH(relaxation->links, link) {
        const int32_t u = link->ends[0], v = link->ends[1];
        if (!(CC_MIN(self.keeps[u], self.keeps[v]) > unlikely)) continue;
        const float pointing = (float)(link->odds[0] / relaxation->odds[u].kept * self.keeps[u] +
                                       link->odds[1] / relaxation->odds[v].kept * self.keeps[v]);
        self.arcs[self.starts[u + 1]++] = (arc){v, pointing};
        self.arcs[self.starts[v + 1]++] = (arc){u, pointing};
    }
    return self;
}

static void add(support *self, cc_row_kind kind, const int32_t *members, int count, int room) {
    cc_relaxation *relaxation = self->relaxation;
    if (!cc_relax_add_row(relaxation, kind, members, count, room, 0)) return;
    cc_enforce_latest(relaxation);
    for (int i = 0; i < count; i++)
        self->keeps[members[i]] = (float)cc_keep_chance(relaxation->odds + members[i]);
    self->work += 30.0 * count * (kind == CC_CLIQUE ? count : 2);
}

/* ---- Cliques ---- */

/* Grow one from v, greedily but for some noise. */
static void try_clique(support *self, int32_t v, cc_row_kind kind) {
    const float counted = kind == CC_CLIQUE, room = 2 - counted;
    int32_t *clique = self->relaxation->scratch[0], size = 1, count = 0;
    clique[0] = v;
    candidate *candidates = self->candidates;
    EACH_ARC(self, v, a)
        candidates[count++] = (candidate){a->head, self->keeps[a->head] - counted * a->pointing};
    float load = self->keeps[v];
    for (float noise = 0.6f; count && size < (counted ? LARGEST_CLIQUE : INT32_MAX); noise = 0.1f) {
        int32_t best = 0;
        float score = 0, available = 0;
        uint64_t bits = cc_random(&self->relaxation->random);
        for (int32_t i = 0; i < count; i++, bits = bits << 7 | bits >> 57) {
            const float own = candidates[i].gain * (1 + noise * (bits & 255) / 128);
            available += CC_MAX(candidates[i].gain, 0);
            if (own > score) score = own, best = i;
        }
        self->work += 4.0 * count + 10;
        if (score <= 0 || load + available < room + self->violation) break;
        const int32_t u = clique[size++] = candidates[best].vertex;
        load += candidates[best].gain;
        EACH_ARC(self, u, a) self->near[a->head] = a->pointing;
        int32_t left = 0;
        for (int32_t i = 0; i < count; i++) {
            const float pointing = self->near[candidates[i].vertex];
            candidates[left] =
                (candidate){candidates[i].vertex, candidates[i].gain - counted * pointing};
            left += pointing >= 0;
        }
        EACH_ARC(self, u, a) self->near[a->head] = -1;
        self->work += 2.0 * (self->starts[u + 1] - self->starts[u]);
        count = left;
    }
    if (size > 2 && load >= room + self->violation) add(self, kind, clique, size, (int)room);
}

/* ---- Cycles. Each kind has a length, and is violated if that is below 1 ---- */

static float length_of(const support *self, cc_row_kind kind, int32_t u, const arc *a) {
    const float missing = 1 - (self->keeps[u] + self->keeps[a->head]) / 2;
    return kind == CC_PLAIN ? missing : CC_MAX(2 * (missing + a->pointing) - 1, 0);
}

/* A spanning forest of short arcs, by Prim's method on a few buckets. */
static void grow_forest(support *self, cc_row_kind kind, int32_t *parents, int32_t *depths,
                        float *heights) {
    enum { BUCKETS = 8 };
    const int32_t offset = cc_random_below(&self->relaxation->random, self->size);
    int32_t *next = self->relaxation->scratch[2], heads[BUCKETS], tails[BUCKETS];
    cc_fill(depths, self->size, -1);
    cc_fill(heads, BUCKETS, -1);
    for (int32_t i = 0; i < self->size; i++) {
        int32_t v = (i + offset) % self->size;
        if (depths[v] >= 0) continue;
        for (depths[v] = 0, parents[v] = -1;;) {
            EACH_ARC(self, v, a) {
                const int32_t u = a->head;
                const float length = length_of(self, kind, v, a);
                if (depths[u] >= 0 || !(length < LONGEST_ARC)) continue;
                const int bucket = (int)(CC_MAX(length, 0) * BUCKETS / LONGEST_ARC);
                depths[u] = depths[parents[u] = v] + 1;
                heights[u] = length;
                *(heads[bucket] < 0 ? heads + bucket : next + tails[bucket]) = u;
                next[tails[bucket] = u] = -1;
            }
            int bucket = 0;
            while (bucket < BUCKETS && heads[bucket] < 0) bucket++;
            if (bucket == BUCKETS) break;
            heads[bucket] = next[v = heads[bucket]];
        }
    }
}

/* Close the forest's paths with one more arc each. */
static void try_cycles(support *self, cc_row_kind kind, float *heights) {
    int32_t *parents = self->relaxation->scratch[0], *depths = self->relaxation->scratch[1];
    grow_forest(self, kind, parents, depths, heights);
    for (int32_t v = 0; v < self->size; v++)
        EACH_ARC(self, v, closing) {
            int32_t ends[2] = {v, closing->head}, sides[2][LONGEST_CYCLE + 1], counts[2] = {0, 0};
            if (ends[1] < v || parents[v] == ends[1] || parents[ends[1]] == v) continue;
            if (kind == CC_ODD_CYCLE && (depths[v] ^ depths[ends[1]]) & 1) continue;
            float length = length_of(self, kind, v, closing), missing = 0;
            while (ends[0] != ends[1] && length < 1 && counts[0] + counts[1] < LONGEST_CYCLE) {
                const int side = depths[ends[1]] > depths[ends[0]];
                if (!depths[ends[side]]) break;
                length += heights[sides[side][counts[side]++] = ends[side]];
                ends[side] = parents[ends[side]];
            }
            self->work += 10 + 4 * (counts[0] + counts[1]);
            if (ends[0] != ends[1] || length > 1 - (1 + (kind == CC_ODD_CYCLE)) * self->violation)
                continue;
            int32_t *cycle = sides[0], count = counts[0];
            cycle[count++] = ends[0];
            while (counts[1]) cycle[count++] = sides[1][--counts[1]];
            /* Rows that were added since the forest grew may have mended this one. */
            for (int32_t i = 0; i < count; i++) missing += 1 - self->keeps[cycle[i]];
            const int32_t room = kind == CC_ODD_CYCLE ? count / 2 : count - 1;
            if (count - missing > room + self->violation)
                add(self, kind == CC_ODD_CYCLE && count == 3 ? CC_CLIQUE : kind, cycle, count,
                    room);
        }
    self->work += 8.0 * self->starts[self->size] + 15.0 * self->size;
}

void cc_relax_separate(cc_relaxation *relaxation) {
    cc_heap *heap = relaxation->reducer->heap;
    const size_t before = relaxation->rows.rows.count;
    if (relaxation->separate_more) relaxation->separate_more(relaxation->context);
    if (relaxation->rest-- > 0) return;
    cc_arena arena = {0};
    support self = support_of(relaxation, &arena);
    for (int32_t v = 0; v < self.size; v++) {
        if (self.keeps[v] < (float)CC_TUNED(relaxation->reducer->heap, row_unpromising)) continue;
        try_clique(&self, v, CC_CLIQUE);
        try_clique(&self, v, CC_PLAIN);
        cc_poll(heap);
    }
    float *heights = CC_TAKE(heap, &arena, float, (size_t)self.size);
    try_cycles(&self, CC_PLAIN, heights);
    try_cycles(&self, CC_ODD_CYCLE, heights);
    relaxation->rest =
        (int)CC_TUNED(relaxation->reducer->heap, separation_rest) *
        (relaxation->rows.rows.count - before <
         (size_t)self.size / (size_t)CC_TUNED(relaxation->reducer->heap, vertices_per_row));
    cc_arena_clear(heap, &arena);
    cc_spend(heap, self.work);
}
