/* Belief-propagation-guided decimation, after Zhou, "Spin glass approach to the feedback vertex set
 * problem". Messages estimate each vertex's odds of being taken, the likeliest few are taken, and
 * the rules for low degrees clear up after them. It excels where short cycles are rare. */
#include <math.h>

#include "forest/api.h"
#include "forest/rules/rules.h"

/* What a neighbour says, in relation to its odds of being taken or of pointing here. */
typedef struct {
    float inverse; /* One over those odds. */
    float parent;  /* Its odds of being kept, and so free to be pointed at. */
} message;

typedef struct {
    cc_reducer reducer;
    message *inbox; /* Per half-edge. */
    float *taking;  /* Per vertex, the odds that its weight alone gives it of being taken. */
    float *keeping; /* Per living vertex, its odds of being kept. */
    int32_t *living, count;
} decimator;

static float update(decimator *self, int32_t v) {
    const cc_reducer *reducer = &self->reducer;
    const message *inbox = self->inbox;
    const double taking = self->taking[v];
    double inverse = 1, parents = 1;
    CC_EACH_HALF_EDGE(reducer, v, h)
    if (reducer->heads[h] >= 0)
        inverse = CC_MIN(inverse * inbox[h].inverse, 1e100), parents += inbox[h].parent;
    const double all = 1 / inverse;
    CC_EACH_HALF_EDGE(reducer, v, h) {
        if (reducer->heads[h] < 0) continue;
        const double root = all * inbox[h].inverse,
                     kept = root * CC_MAX(parents - inbox[h].parent, 1);
        const double scale = 1 / (taking + root);
        self->inbox[reducer->mates[h]] =
            (message){(float)((taking + kept) * scale), (float)(kept * scale)};
    }
    return (float)(all * parents / taking);
}

static void sweep(decimator *self) {
    int32_t count = 0;
    double half_edges = 0;
    for (int32_t i = 0; i < self->count; i++) {
        const int32_t v = self->living[i];
        if (self->reducer.flags[v] & CC_GONE) continue;
        self->keeping[count] = update(self, v);
        self->living[count++] = v;
        half_edges += self->reducer.ends[v] - self->reducer.starts[v];
    }
    self->count = count;
    cc_spend(self->reducer.heap, 5 * half_edges + 20.0 * count);
}

/* The value that about `share` of the vertices are not above, from a sample. */
static float quantile(decimator *self, double share, uint64_t *random) {
    enum { RANK = 16 };
    const int32_t samples = (int32_t)CC_MIN(RANK / share, self->count),
                  rank = (int32_t)CC_MAX(share * samples, 1);
    float least[RANK];
    for (int i = 0; i < RANK; i++) least[i] = INFINITY;
    for (int32_t s = 0; s < samples; s++) {
        float value = self->keeping[samples == self->count ? (uint32_t)s
                                                           : cc_random_below(random, self->count)];
        for (int i = 0; i < rank && value < least[rank - 1]; i++)
            if (value < least[i]) {
                const float larger = least[i];
                least[i] = value, value = larger;
            }
    }
    return least[rank - 1];
}

static void decimate(cc_heap *heap, const cc_graph *graph, double unit, double share,
                     uint8_t *taken) {
    const size_t size = graph->size, half_edges = graph->starts[size];
    decimator self = {.inbox = CC_NEW(heap, message, half_edges),
                      .taking = CC_NEW(heap, float, size),
                      .keeping = CC_NEW(heap, float, size),
                      .living = cc_iota(CC_NEW(heap, int32_t, size), size),
                      .count = graph->size};
    cc_reducer *reducer = &self.reducer;
    cc_reducer_init(reducer, heap, graph, 1 << CC_RULE_chains | 1 << CC_RULE_domination);
    for (int32_t v = 0; v < graph->size; v++)
        if (taken[v]) cc_take_vertex(reducer, v);
    cc_drain(reducer);
    uint64_t seed = 0;
    for (size_t h = 0; h < half_edges; h++) self.inbox[h] = (message){2, 1};
    for (size_t v = 0; v < size; v++)
        self.taking[v] = (float)exp(
            -CC_MIN(CC_TUNED(heap, decimation_coldness) * (double)cc_weight(graph, v) / unit, 60));
    for (int i = 0; i < CC_TUNED(heap, decimation_sweeps); i++) sweep(&self);
    while (self.count) {
        const float threshold = quantile(&self, share, &seed);
        int32_t allowed = (int32_t)(1 + 2 * share * self.count);
        for (int32_t i = 0; i < self.count && allowed; i++) {
            const int32_t v = self.living[i];
            if (self.keeping[i] > threshold || reducer->flags[v] & CC_GONE) continue;
            cc_take_vertex(reducer, v);
            cc_drain(reducer);
            allowed--;
        }
        sweep(&self);
    }
    for (int32_t i = 0; i < reducer->taken_count; i++) taken[reducer->taken[i]] = true;
}

cc_status cc_decimate(cc_control *control, const cc_graph *graph, double unit, double share,
                      uint8_t *taken) {
    return CC_WITH_HEAP(control, decimate(heap, graph, unit, share, taken));
}
