/* Lowering an elimination tree's predicted cost by simulated annealing.
 *
 * A rotation lifts a vertex above its parent, which changes one scope and two predictions. Most
 * rotations change nothing, so a move carries one vertex up or down through many of them, and
 * leaves it at a place drawn from all that it passed. */
#include <math.h>

#include "decompose/forecast.h"

/* In units of the mean energy. The seed picks a first temperature: to polish, or to start over. */
static const double HOTTEST[] = {4, 12, 25};
static const double ROTATION_WORK = 250;
enum { MAX_CHILDREN = 48, REACH = 32 };

/* A vertex's energy is a small power of its work, so that cheaper parts of the tree show the way.
 */
typedef struct {
    cc_tree tree;
    cc_forecaster *forecaster;
    cc_forecast *forecasts;
    float *energies;
    uint64_t random;
} annealer;

static bool in_scope(const cc_tree_node *node, int32_t v) {
    for (int i = 0; i < node->size; i++)
        if (node->scope[i] == v) return true;
    return false;
}

static void detach(cc_tree *tree, int32_t v) {
    if (tree->nodes[v].parent < 0) return;
    int32_t *link = &tree->nodes[tree->nodes[v].parent].first_child;
    while (*link != v) link = &tree->nodes[*link].next_sibling;
    *link = tree->nodes[v].next_sibling;
}

/* The scope of `sinking` once `rising` is above it, into `out`: what it and its new children touch.
 * `own_links` receives the links from the riser and from the sinker to their new scopes. */
static void sink_scope(annealer *self, int32_t rising, int32_t sinking,
                       const cc_tree_node **children, int count, cc_tree_node *out,
                       int own_links[2]) {
    cc_forecaster *forecaster = self->forecaster;
    const cc_tree_node *old = self->tree.nodes + sinking;
    uint8_t *marks = forecaster->marks;
    enum { IN_SCOPE = 1, TOUCHED };
    cc_mark(forecaster, old, IN_SCOPE);
    own_links[0] = cc_links(forecaster, rising, old);
    const int copies = cc_multiplicity(self->tree.graph, rising, sinking);
    own_links[1] = cc_links(forecaster, sinking, old) + copies * copies;
    for (int c = 0; c < count; c++) cc_mark(forecaster, children[c], TOUCHED);
    marks[rising] = marks[sinking] = 0;

    out->scope[0] = rising;
    out->size = 1;
    out->links = old->links + own_links[0];
    for (int i = 0; i < old->size; i++) {
        const int32_t x = old->scope[i];
        if (marks[x] == TOUCHED || cc_multiplicity(self->tree.graph, sinking, x)) {
            out->scope[out->size++] = x;
            continue;
        }
        const int to_rising = cc_multiplicity(self->tree.graph, rising, x);
        marks[x] = 0;
        out->links -= cc_links(forecaster, x, old) + to_rising * to_rising;
    }
    cc_mark(forecaster, old, 0);
}

static double reprice(annealer *self, int32_t v, int own_links, const cc_tree_node **children,
                      int count) {
    const cc_tree_node *node = self->tree.nodes + v;
    const float before = self->energies[v];
    self->forecasts[v] =
        cc_forecast_vertex(self->forecaster, v, node, node->links + own_links, children, count);
    return (self->energies[v] = powf((float)fmin(self->forecasts[v].work, 1e38),
                                     (float)CC_TUNED(self->tree.heap, order_energy_power))) -
           (double)before;
}

/* Lift a vertex above its parent and return the change in energy, or do nothing and return NAN. */
static double rotate(annealer *self, int32_t rising) {
    cc_tree *tree = &self->tree;
    cc_tree_node *nodes = tree->nodes;
    const int32_t sinking = nodes[rising].parent, above = nodes[sinking].parent;
    const cc_tree_node *low[MAX_CHILDREN + 1], *high[MAX_CHILDREN + 1] = {nodes + sinking};
    int low_count = 0, high_count = 1, own_links[2];
    for (int side = 0; side < 2; side++)
        CC_EACH_CHILD(tree, side ? sinking : rising, child) {
            if (child == rising) continue;
            if (low_count + high_count > MAX_CHILDREN) return NAN;
            if (side || in_scope(nodes + child, sinking))
                low[low_count++] = nodes + child;
            else
                high[high_count++] = nodes + child;
        }
    if (nodes[sinking].size == CC_MAX_SCOPE) return NAN;

    /* The riser inherits the sinker's scope, and its own array receives the sinker's new one. */
    cc_tree_node sunken = nodes[rising];
    sink_scope(self, rising, sinking, low, low_count, &sunken, own_links);
    detach(tree, sinking);
    nodes[rising] = nodes[sinking];
    nodes[sinking] = sunken;
    nodes[rising].first_child = nodes[sinking].first_child = -1;
    for (int i = 0; i < low_count; i++) cc_tree_attach(tree, (int32_t)(low[i] - nodes), sinking);
    for (int i = 0; i < high_count; i++) cc_tree_attach(tree, (int32_t)(high[i] - nodes), rising);
    cc_tree_attach(tree, rising, above);
    return reprice(self, sinking, own_links[1], low, low_count) +
           reprice(self, rising, own_links[0], high, high_count);
}

/* A random child, the more likely the larger its scope. */
static int32_t some_child(annealer *self, int32_t v) {
    int32_t chosen = -1;
    uint32_t total = 0;
    CC_EACH_CHILD(&self->tree, v, child) {
        const uint32_t share = self->tree.nodes[child].size * self->tree.nodes[child].size;
        if (cc_random_below(&self->random, total += share) < share) chosen = child;
    }
    return chosen;
}

/* Returns the number of rotations. */
static int carry(annealer *self, int32_t v, double temperature) {
    const bool upwards = cc_random(&self->random) & 1;
    int32_t passed[REACH];
    int rotations = 0, chosen = 0;
    double energy = 0, least = 0, odds = 1; /* The sum of all places' odds, relative to the best. */
    while (rotations < REACH &&
           energy < least + CC_TUNED(self->tree.heap, order_rise) * temperature) {
        const int32_t other = upwards ? self->tree.nodes[v].parent : some_child(self, v);
        const double change = other < 0 ? NAN : rotate(self, upwards ? v : other);
        if (isnan(change)) break;
        passed[rotations++] = other;
        energy += change;
        const double own = exp(-fabs(energy - least) / temperature);
        odds = energy < least ? odds * own + 1 : odds + own;
        if (cc_random_unit(&self->random) * odds <= (energy < least ? 1 : own)) chosen = rotations;
        least = fmin(least, energy);
    }
    for (int i = rotations; i-- > chosen;) rotate(self, upwards ? passed[i] : v);
    return 2 * rotations - chosen + 1;
}

static void anneal(annealer *self, double work, int32_t *order) {
    cc_tree *tree = &self->tree;
    const int32_t size = tree->graph->size;
    int32_t *parents = CC_NEW(tree->heap, int32_t, size);
    const double hottest = HOTTEST[self->random % 3];
    self->energies = CC_NEW(tree->heap, float, size);
    for (int32_t v = 0; v < size; v++) {
        cc_tree_node *node = tree->nodes + v;
        int32_t *roomy = CC_TAKE(tree->heap, &tree->arena, int32_t, (size_t)CC_MAX_SCOPE);
        for (int i = 0; i < node->size; i++) roomy[i] = node->scope[i];
        node->scope = roomy;
        self->energies[v] = powf((float)fmin(self->forecasts[v].work, 1e38),
                                 (float)CC_TUNED(self->tree.heap, order_energy_power));
    }
    for (double done = 0, best = INFINITY;;) {
        double total = 0, energy = 0;
        for (int32_t v = 0; v < size; v++) {
            total += self->forecasts[v].work;
            energy += self->energies[v];
        }
        if (total < best) {
            best = total;
            for (int32_t v = 0; v < size; v++) parents[v] = tree->nodes[v].parent;
        }
        if (done >= work) break;
        const double temperature =
            energy / size * hottest *
            pow(CC_TUNED(self->tree.heap, order_coldest) / hottest, done / work);
        for (int32_t v = 0; v < size; v++) {
            const double spent = ROTATION_WORK * carry(self, v, temperature);
            cc_spend(tree->heap, spent);
            done += spent;
        }
    }
    cc_postorder(tree->heap, parents, size, order);
}

static void anneal_order(cc_heap *heap, const cc_graph *graph, const cc_table_kind *kind,
                         double work, uint64_t seed, int32_t *order, cc_forecast *forecasts) {
    annealer self = {cc_tree_of(heap, graph, order), cc_forecaster_new(heap, graph, kind),
                     forecasts, NULL, seed};
    cc_forecast_tree(self.forecaster, &self.tree, forecasts);
    for (int32_t v = 0; v < graph->size; v++)
        if (isinf(forecasts[v].work)) return;
    if (work <= 0 || !graph->size) return;
    anneal(&self, work, order);
    self.tree = cc_tree_of(heap, graph, order);
    cc_forecast_tree(self.forecaster, &self.tree, forecasts);
}

cc_status cc_refine_order(cc_control *control, const cc_graph *graph, const cc_table_kind *kind,
                          double work, uint64_t seed, int32_t *order, cc_forecast *forecasts) {
    return CC_WITH_HEAP(control, anneal_order(heap, graph, kind, work, seed, order, forecasts));
}
