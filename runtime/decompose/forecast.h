/* Predicting what it costs to eliminate one vertex of an elimination tree. */
#ifndef CC_FORECAST_H
#define CC_FORECAST_H

#include "decompose/order.h"

enum { CC_DENSITIES = 128 };

/* The table over a random bag of some size and density. */
typedef struct {
    float blocks, words;
    float growth; /* Terms per word, for each position that both sides of a union have. */
} cc_bag_model;

/* Nominal nanoseconds of steps and unions, and the bytes of a table. A dense table is one block,
 * whose words are its entries. */
typedef struct {
    double step_block, step_word, union_block, union_word, union_term, block_bytes, word_bytes;
} cc_rates;

cc_rates cc_dense_rates(int entry_bytes);

typedef struct {
    const cc_graph *graph;
    cc_rates rates;
    double taken_dim, kept_dim, term_ratio;
    const float *shares;
    bool acyclic, is_dense;
    cc_bag_model models[CC_MAX_SCOPE + 2][CC_DENSITIES];
    uint8_t *marks; /* Per vertex. Zero between calls, so that callers may borrow it. */
} cc_forecaster;

cc_forecaster *cc_forecaster_new(cc_heap *heap, const cc_graph *graph, const cc_table_kind *kind);

/* The edges from v to the marked vertices, which `among` must list. A double edge forbids more kept
 * sets than two single ones do, and counts as four. */
int cc_links(const cc_forecaster *self, int32_t v, const cc_tree_node *among);

static inline void cc_mark(cc_forecaster *self, const cc_tree_node *node, uint8_t mark) {
    for (int i = 0; i < node->size; i++) self->marks[node->scope[i]] = mark;
}

/* Eliminating v after multiplying its children's tables, smallest first. `links` counts the edges
 * within v and its scope. */
cc_forecast cc_forecast_vertex(cc_forecaster *self, int32_t v, const cc_tree_node *node, int links,
                               const cc_tree_node *const *children, size_t count);

/* Forecast every vertex, and set the nodes' `links`. */
void cc_forecast_tree(cc_forecaster *self, cc_tree *tree, cc_forecast *forecasts);

#endif
