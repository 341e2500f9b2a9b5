/* Find the heaviest forest among the last i vertices, for i = 1, 2, …, and bound each search by the
 * earlier answers. A tree is the set of its neighbours. A vertex that sees one tree twice is no
 * longer a candidate. */
#include "forest/dolls.h"

#include "forest/api.h"

enum { LARGEST = 256, WORDS = LARGEST / 64, NODE_WORK = 15, BATCH = 1 << 10 };

typedef struct {
    uint64_t words[WORDS];
} set;

/* Vertices are numbered by their place in the order. */
typedef struct dolls dolls;

/* Try each candidate beside the kept vertices, which form these trees and have this weight. */
typedef void searcher(dolls *self, set *trees, int count, set candidates, int64_t weight);

struct dolls {
    cc_heap *heap;
    set single[LARGEST], twice[LARGEST]; /* `single` holds the double edges too. */
    int64_t weights[LARGEST];
    int64_t heaviest[LARGEST + 1]; /* Of the forests from this vertex on. */
    int64_t best, ceiling, nodes;
    set kept, best_kept;
};

/* Each number of words gets its own code, in which these loops vanish. */
#define INLINE static inline __attribute__((always_inline))
#define EACH_WORD(w) for (int w = 0; w < words; w++)

INLINE bool has(const set *vertices, int v) {
    return vertices->words[v >> 6] >> (v & 63) & 1;
}

INLINE void flip(set *vertices, int v) {
    vertices->words[v >> 6] ^= (uint64_t)1 << (v & 63);
}

/* Keep v. The trees that result are written after the given ones, and their number is returned. */
INLINE int grow(const dolls *self, int words, int v, set *trees, int count, set *candidates) {
    set merged, *next = trees + count;
    EACH_WORD(w) merged.words[w] = self->single[v].words[w];
    EACH_WORD(w) candidates->words[w] &= ~self->twice[v].words[w];
    for (const set *tree = trees; tree < trees + count; tree++) {
        const uint64_t touches = has(tree, v); /* A branch on this would be mispredicted. */
        EACH_WORD(w) {
            candidates->words[w] &= ~(merged.words[w] & tree->words[w] & -touches);
            merged.words[w] |= (next->words[w] = tree->words[w]) & -touches;
        }
        next += !touches;
    }
    EACH_WORD(w) next->words[w] = merged.words[w];
    return (int)(next - trees) - count + 1;
}

INLINE void search(dolls *self, int words, searcher *deeper, set *trees, int count, set left,
                   int64_t weight) {
    if (weight > self->best) self->best = weight, self->best_kept = self->kept;
    EACH_WORD(word) while (left.words[word]) {
        const int v = 64 * word + __builtin_ctzll(left.words[word]);
        if (CC_MIN(weight + self->heaviest[v], self->ceiling) <= self->best) return;
        if (++self->nodes % BATCH == 0) cc_spend(self->heap, BATCH * NODE_WORK);
        left.words[word] &= left.words[word] - 1;
        set candidates = left;
        const int grown = grow(self, words, v, trees, count, &candidates);
        int first = LARGEST;
        for (int w = words; w--;)
            if (candidates.words[w]) first = 64 * w + __builtin_ctzll(candidates.words[w]);
        if (weight + self->weights[v] + self->heaviest[first] <= self->best) continue;
        flip(&self->kept, v);
        deeper(self, trees + count, grown, candidates, weight + self->weights[v]);
        flip(&self->kept, v);
    }
}

#define SEARCHER(name, words)                                                                      \
    static void name(dolls *self, set *trees, int count, set candidates, int64_t weight) {         \
        search(self, words, name, trees, count, candidates, weight);                               \
    }
SEARCHER(search_64, 1)
SEARCHER(search_128, 2)
SEARCHER(search_all, WORDS)

/* Heavy vertices of low degree come first, so that the inner dolls have light forests. */
static void sort_vertices(cc_heap *heap, const cc_graph *graph, int32_t *order, int32_t *places) {
    int32_t *degrees = CC_NEW(heap, int32_t, graph->size);
    for (int32_t v = 0; v < graph->size; v++) degrees[v] = cc_degree(graph, v), places[v] = -1;
    for (int32_t i = 0; i < graph->size; i++) {
        double highest = -1;
        for (int32_t v = 0; v < graph->size; v++) {
            const double score = ((double)cc_weight(graph, v) + 1) / (degrees[v] + 1);
            if (places[v] < 0 && score > highest) highest = score, order[i] = v;
        }
        places[order[i]] = i;
        CC_EACH_NEIGHBOUR(graph, order[i], u) degrees[*u]--;
    }
    cc_spend(heap, 2.0 * graph->size * graph->size);
}

/* A forest's vertices are estimated from its weight. Heavy ones are likelier to be in it. */
bool cc_suits_dolls(const cc_heap *heap, const cc_graph *graph, cc_cost limit) {
    if (graph->size > LARGEST || limit > INT64_MAX / LARGEST) return false;
    double total = 0, squares = 0;
    for (int32_t v = 0; v < graph->size; v++) {
        const double weight = cc_weight(graph, v) > limit ? 0 : (double)cc_weight(graph, v);
        total += weight, squares += weight * weight;
    }
    return (total - (double)limit) * total <= CC_TUNED(heap, doll_forest) * squares;
}

static dolls *dolls_of(cc_heap *heap, const cc_graph *graph, int32_t *order) {
    int32_t places[LARGEST];
    sort_vertices(heap, graph, order, places);
    dolls *self = CC_ZEROS(heap, dolls, 1);
    self->heap = heap;
    for (int v = 0; v < graph->size; v++)
        CC_EACH_NEIGHBOUR(graph, order[v], u) {
            set *edges = has(self->single + v, places[*u]) ? self->twice + v : self->single + v;
            if (!has(edges, places[*u])) flip(edges, places[*u]);
        }
    return self;
}

bool cc_open_dolls(cc_heap *heap, const cc_graph *graph, cc_cost limit, uint8_t *taken) {
    const int32_t size = graph->size;
    int32_t order[LARGEST];
    dolls *self = dolls_of(heap, graph, order);
    set *trees = CC_NEW(heap, set, (size_t)(size + 1) * (size + 2) / 2), open = {0}, later = {0};
    searcher *search_on = size <= 64 ? search_64 : size <= 128 ? search_128 : search_all;
    for (int v = 0; v < size; v++) flip(&open, v);
    int count = 0;
    for (int v = 0; v < size; v++) {
        if (cc_weight(graph, order[v]) <= limit) {
            self->weights[v] = (int64_t)cc_weight(graph, order[v]);
            continue;
        }
        if (!has(&open, v)) return false;
        flip(&open, v), flip(&self->kept, v);
        const int grown = grow(self, WORDS, v, trees, count, &open);
        trees += count, count = grown;
    }
    self->best_kept = self->kept;
    int64_t total = 0;
    for (int v = size; v--;) {
        if (has(&open, v)) {
            set candidates = later;
            const int grown = grow(self, WORDS, v, trees, count, &candidates);
            self->ceiling = self->best + self->weights[v];
            flip(&self->kept, v);
            search_on(self, trees + count, grown, candidates, self->weights[v]);
            flip(&self->kept, v), flip(&later, v);
        }
        self->heaviest[v] = self->best;
        if ((total += self->weights[v]) - self->best > limit) return false;
    }
    for (int v = 0; v < size; v++) taken[order[v]] = !has(&self->best_kept, v);
    return limit >= 0;
}

static void solve(cc_heap *heap, const cc_graph *graph, cc_cost limit, bool *found,
                  uint8_t *taken) {
    if (!cc_suits_dolls(heap, graph, limit)) cc_fail(heap, CC_TOO_WIDE);
    *found = cc_open_dolls(heap, graph, limit, taken);
}

cc_status cc_solve_by_dolls(cc_control *control, const cc_graph *graph, const uint64_t *limit,
                            bool *found, uint8_t *taken) {
    return CC_WITH_HEAP(control, solve(heap, graph, cc_load_cost(limit), found, taken));
}
