/* Finding cliques and cycles of which the relaxation keeps too much. */
#include "search/separate.h"

static const float VIOLATION = 0.04f, UNLIKELY = 0.15f;

/* Keep the candidates that have at least `copies` edges to v. */
static int32_t narrow(cc_reducer *reducer, int32_t v, int copies, int32_t *candidates,
                      int32_t count) {
    int32_t left = 0;
    CC_EACH_HALF(reducer, v, h) reducer->marks[reducer->heads[h]]++;
    for (int32_t i = 0; i < count; i++)
        if (reducer->marks[candidates[i]] >= copies) candidates[left++] = candidates[i];
    CC_EACH_HALF(reducer, v, h) reducer->marks[reducer->heads[h]] = 0;
    return left;
}

/* Grow a clique of single or of double edges from v, greedily but for some noise. */
static void try_clique(cc_relaxation *self, int32_t v, int copies) {
    cc_reducer *reducer = self->reducer;
    int32_t *clique = self->scratch[0], *candidates = self->scratch[1], size = 0, count = 0,
            read = 0;
    const int room = 3 - copies;
    CC_EACH_HALF(reducer, v, h)
        if (++reducer->marks[reducer->heads[h]] == copies) candidates[count++] = reducer->heads[h];
    CC_EACH_HALF(reducer, v, h) reducer->marks[reducer->heads[h]] = 0;
    float kept = self->keeps[clique[size++] = v];
    for (float noise = 0.6f; count; noise = 0.1f) {
        int32_t best = 0;
        float score = -1, available = 0;
        uint64_t bits = cc_random(&self->random);
        for (int32_t i = 0; i < count; i++, bits = bits << 7 | bits >> 57) {
            const float own = self->keeps[candidates[i]] * (1 + noise * (bits & 255) / 128);
            available += self->keeps[candidates[i]];
            if (own > score) score = own, best = i;
        }
        if (kept + available < room + VIOLATION) break;
        kept += self->keeps[clique[size++] = candidates[best]];
        read += reducer->degrees[candidates[best]];
        count = narrow(reducer, candidates[best], copies, candidates, count);
    }
    if (kept >= room + VIOLATION) cc_relax_add_row(self, clique, size, room);
    cc_spend(reducer->heap, 4.0 * (read + reducer->degrees[v]) + 30);
}

/* A spanning forest that prefers likely vertices, by Prim's method on a few buckets. */
static void grow_forest(cc_relaxation *self, int32_t *parents, int32_t *depths) {
    enum { BUCKETS = 8 };
    const cc_reducer *reducer = self->reducer;
    const int32_t size = reducer->core.size, offset = cc_random_below(&self->random, size);
    int32_t *next = self->scratch[4], heads[BUCKETS], tails[BUCKETS];
    cc_fill(depths, size, -1);
    cc_fill(heads, BUCKETS, -1);
    for (int32_t i = 0; i < size; i++) {
        int32_t v = (i + offset) % size;
        if (depths[v] >= 0) continue;
        for (depths[v] = 0, parents[v] = -1;;) {
            CC_EACH_HALF(reducer, v, h) {
                const int32_t u = reducer->heads[h];
                if (depths[u] >= 0) continue;
                const float missing = 1 - self->keeps[u];
                const int bucket = missing > 0 ? (int)(missing * (BUCKETS - 1)) : 0;
                depths[u] = depths[parents[u] = v] + 1;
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

static void try_cycles(cc_relaxation *self) {
    enum { LONGEST = 24 };
    const cc_core *core = &self->reducer->core;
    int32_t *parents = self->scratch[2], *depths = self->scratch[3], cycle[LONGEST + 1];
    grow_forest(self, parents, depths);
    for (const cc_edge *edge = core->edges; edge < core->edges + core->edge_count; edge++) {
        int32_t a = edge->u, b = edge->v, length = 0;
        if (parents[a] == b || parents[b] == a) continue;
        float missing = 0;
        while (a != b && missing < 1 - VIOLATION && length < LONGEST) {
            int32_t *deeper = depths[a] > depths[b] ? &a : &b;
            missing += 1 - self->keeps[cycle[length++] = *deeper];
            *deeper = parents[*deeper];
        }
        cycle[length++] = a;
        if (a == b && missing + 1 - self->keeps[a] < 1 - VIOLATION)
            cc_relax_add_row(self, cycle, length, length - 1);
    }
    cc_spend(self->reducer->heap, 30.0 * core->edge_count);
}

void cc_relax_separate(cc_relaxation *self) {
    const int32_t size = self->reducer->core.size;
    for (int32_t v = 0; v < size; v++) self->keeps[v] = (float)cc_keep_chance(self->odds + v);
    for (int32_t v = 0; v < size; v++)
        for (int copies = 2; copies && self->keeps[v] > UNLIKELY; copies--)
            try_clique(self, v, copies);
    try_cycles(self);
}
