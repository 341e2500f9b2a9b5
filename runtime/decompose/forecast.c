#include "decompose/forecast.h"

#include <math.h>

#include "graphs/components.h"

/* For the usual few layers a block. */
static const cc_rates BLOCK_RATES = {250, 3, 700, 6, 2.4, 110, 16};
static const cc_rates PARTITION_RATES = {3000, 100, 2000, 60, 10, 0, 40};

cc_rates cc_dense_rates(int entry_bytes) {
    const double bytes = entry_bytes;
    return (cc_rates){1000, 0.1 * bytes, 1500, 0.7 * bytes, 0.025 * bytes, 0, bytes};
}

cc_forecaster *cc_forecaster_new(cc_heap *heap, const cc_graph *graph, const cc_table_kind *kind) {
    cc_forecaster *self = CC_ZEROS(heap, cc_forecaster, 1);
    self->graph = graph;
    self->marks = CC_ZEROS(heap, uint8_t, graph->size);
    if ((self->is_dense = !kind->algebra)) {
        self->rates = kind->entry_bytes ? cc_dense_rates(kind->entry_bytes) : PARTITION_RATES;
        self->shares = kind->shares;
        self->kept_dim = kind->states;
        self->term_ratio = (double)kind->terms / kind->states;
        return self;
    }
    const cc_view *states = kind->algebra->states;
    for (int class = 0; class < states->class_count; class++) {
        if (!class && states->class_count > 1) { /* Taken vertices' classes come first. */
            self->taken_dim = states->dims[class];
            continue;
        }
        self->kept_dim += states->dims[class];
        self->term_ratio += states->pairings[class * (states->class_count + 1)].term_count;
    }
    self->term_ratio /= self->kept_dim;
    self->acyclic = kind->algebra->forest;
    self->rates = BLOCK_RATES;
    return self;
}

/* The chance that a vertex closes no cycle with j others, adjacent with probability q. */
static double stays_acyclic(int j, double q) {
    const double separate = fmax(0, 1 - q * j / 2);
    double chance = 0, ways = 1;
    for (int d = 0; d <= j && d < 4; ways = ways * (j - d) / (d + 1), d++)
        chance += ways * __builtin_powi(q, d) * __builtin_powi(1 - q, j - d) *
                  __builtin_powi(separate, d * (d - 1) / 2);
    return chance;
}

/* `density` is twice the mean degree. */
static const cc_bag_model *model_of(cc_forecaster *self, int size, int density) {
    cc_bag_model *model = &self->models[size][density];
    if (model->blocks) return model;
    const double q = self->acyclic && size > 1 ? fmin(1, density / 2.0 / (size - 1)) : 0;
    double blocks = 0, words = 0, kept = 0, sets = 1;
    for (int j = 0; j <= size; j++) {
        double mass =
            sets * __builtin_powi(self->kept_dim, j) * __builtin_powi(self->taken_dim, size - j);
        blocks += sets;
        words += mass;
        kept += mass * j;
        sets *= (double)(size - j) / (j + 1) * (q ? stays_acyclic(j, q) : 1);
    }
    *model = (cc_bag_model){self->is_dense ? 1 : (float)blocks, (float)fmin(words, 1e36),
                            (float)(1 + (self->term_ratio - 1) * kept / words / CC_MAX(size, 1))};
    return model;
}

static const cc_bag_model *part_model(cc_forecaster *self, int part, int size, int density) {
    return model_of(self, part, size > 1 ? density * CC_MAX(part - 1, 0) / (size - 1) : 0);
}

int cc_links(const cc_forecaster *self, int32_t v, const cc_tree_node *among) {
    int links = 0;
    if (cc_degree(self->graph, v) > 8 * among->size) {
        for (int i = 0; i < among->size; i++) {
            int copies =
                self->marks[among->scope[i]] ? cc_multiplicity(self->graph, v, among->scope[i]) : 0;
            links += copies * copies;
        }
        return links;
    }
    int32_t last = -1, earlier = 0; /* Odd numbers add up to the square. */
    CC_EACH_NEIGHBOUR(self->graph, v, u) {
        earlier = *u == last ? earlier + 1 : 0;
        links += self->marks[*u] ? 1 + 2 * earlier : 0;
        last = *u;
    }
    return links;
}

cc_forecast cc_forecast_vertex(cc_forecaster *self, int32_t v, const cc_tree_node *node, int links,
                               const cc_tree_node *const *children, size_t count) {
    const int size = node->size + 1,
              density = CC_MIN(CC_DENSITIES - 1, (8 * links + size) / (2 * size));
    const cc_bag_model *whole = model_of(self, size, density),
                       *largest = part_model(self, size - 1, size, density);
    const cc_rates *rates = &self->rates;
    double share = self->shares ? self->shares[v] : 1;
    for (int i = 0; self->shares && i < node->size; i++) share *= self->shares[node->scope[i]];
    double work = rates->step_block * whole->blocks + rates->step_word * whole->words * share;
    if (count > 1) {
        uint64_t sizes = 0, so_far = 0;
        for (int i = 0; i < node->size; i++) self->marks[node->scope[i]] = (uint8_t)(i + 1);
        self->marks[v] = 0;
        for (size_t c = 0; c < count; c++) sizes |= (uint64_t)1 << children[c]->size;
        for (; sizes; sizes &= sizes - 1)
            for (size_t c = 0; c < count; c++) {
                if (children[c]->size != __builtin_ctzll(sizes)) continue;
                uint64_t bits = 0;
                for (int i = 0; i < children[c]->size; i++)
                    bits |= (uint64_t)1 << self->marks[children[c]->scope[i]];
                if (so_far) {
                    const int joint = cc_popcount(so_far | bits);
                    const cc_bag_model *both = part_model(self, joint, size, density);
                    const double terms = __builtin_powi(both->growth, cc_popcount(so_far & bits));
                    work += rates->union_block * both->blocks +
                            (rates->union_word + rates->union_term * terms) * both->words * share;
                    if (both->words > largest->words) largest = both;
                }
                so_far |= bits;
            }
        cc_mark(self, node, 0);
    }
    return (cc_forecast){
        work, rates->block_bytes * largest->blocks + rates->word_bytes * largest->words * share,
        node->size};
}

void cc_forecast_tree(cc_forecaster *self, cc_tree *tree, cc_forecast *forecasts) {
    CC_LIST(const cc_tree_node *) children = {0};
    const int32_t size = tree->graph->size;
    int32_t *component = CC_NEW(tree->heap, int32_t, size);
    bool *too_wide = CC_ZEROS(tree->heap, bool, size); /* Then the rest is not worth a forecast. */
    cc_number_components(tree->heap, tree->graph, component);
    for (int32_t v = 0; v < size; v++) too_wide[component[v]] |= tree->nodes[v].size > CC_MAX_SCOPE;
    for (int32_t v = 0; v < size; v++) {
        cc_tree_node *node = tree->nodes + v;
        forecasts[v] = (cc_forecast){INFINITY, INFINITY, node->size};
        if (too_wide[component[v]]) continue;
        node->links = 0;
        for (int i = 0; i < node->size; i++) {
            node->links += cc_links(self, node->scope[i], node);
            self->marks[node->scope[i]] = 1;
        }
        const int links = node->links + cc_links(self, v, node);
        cc_mark(self, node, 0);
        children.count = 0;
        CC_EACH_CHILD(tree, v, child) CC_PUSH(tree->heap, children, tree->nodes + child);
        forecasts[v] = cc_forecast_vertex(self, v, node, links, children.items, children.count);
        cc_spend(tree->heap, 50.0 * (1 + node->size));
    }
    cc_free(tree->heap, children.items);
    cc_free(tree->heap, component);
    cc_free(tree->heap, too_wide);
}
