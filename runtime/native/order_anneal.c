/* Predicting what an elimination tree costs, and lowering that by simulated annealing.
 *
 * A move lifts a vertex above its parent. That changes one scope and two predictions. */
#include <math.h>
#include <string.h>

#include "order.h"

/* Nominal nanoseconds, for the usual few layers a block. */
static const double STEP_BLOCK = 150, STEP_WORD = 1.5, UNION_BLOCK = 450, UNION_WORD = 3,
                    UNION_TERM = 1.2;
static const double BLOCK_BYTES = 110, WORD_BYTES = 16, MOVE_WORK = 500;
static const double HOTTEST = 0.35, COLDEST = 0.01;
enum { DENSITIES = 128, MAX_CHILDREN = 48 };

/* The table over a random bag of some size and density. */
typedef struct {
    float blocks, words;
    float growth; /* Terms per word, for each position that both sides of a union have. */
} bag_model;

typedef struct {
    cc_tree tree;
    double taken_dim, kept_dim, term_ratio;
    bool acyclic;
    bag_model models[CC_MAX_SCOPE + 2][DENSITIES];
    uint8_t *bit_of; /* While a bag is being priced, 1 + each member's place in it. */
    double *work, total;
    uint64_t random;
} annealer;

/* The chance that a vertex closes no cycle with j others, adjacent with probability q. */
static double stays_acyclic(int j, double q) {
    const double separate = fmax(0, 1 - q * j / 2);
    double chance = 0, ways = 1;
    for (int d = 0; d <= j && d < 4; ways = ways * (j - d) / (d + 1), d++)
        chance += ways * pow(q, d) * pow(1 - q, j - d) * pow(separate, d * (d - 1) / 2);
    return chance;
}

/* `density` is twice the mean degree. */
static const bag_model *model_of(annealer *self, int size, int density) {
    bag_model *model = &self->models[size][density];
    if (model->blocks) return model;
    const double q = self->acyclic && size > 1 ? fmin(1, density / 2.0 / (size - 1)) : 0;
    double blocks = 0, words = 0, kept = 0, sets = 1;
    for (int j = 0; j <= size; j++) {
        double mass = sets * pow(self->kept_dim, j) * pow(self->taken_dim, size - j);
        blocks += sets;
        words += mass;
        kept += mass * j;
        sets *= (double)(size - j) / (j + 1) * (q ? stays_acyclic(j, q) : 1);
    }
    *model = (bag_model){(float)blocks, (float)fmin(words, 1e36),
                         (float)(1 + (self->term_ratio - 1) * kept / words / CC_MAX(size, 1))};
    return model;
}

/* A double edge forbids more kept sets than two single ones do. */
static int density_of(const annealer *self, const int32_t *bag, int size) {
    const cc_graph *graph = self->tree.graph;
    int ends = 0;
    for (int i = 0; i < size; i++) {
        if (cc_degree(graph, bag[i]) > 8 * size) {
            for (int j = 0; j < size; j++) {
                int copies = cc_multiplicity(graph, bag[i], bag[j]);
                ends += copies + 2 * (copies > 1);
            }
            continue;
        }
        int32_t last = -1;
        CC_EACH_NEIGHBOUR(graph, bag[i], u) {
            if (self->bit_of[*u]) ends += *u == last ? 3 : 1;
            last = *u;
        }
    }
    return CC_MIN(DENSITIES - 1, (4 * ends + size) / (2 * size));
}

static uint64_t scope_bits(const annealer *self, const cc_tree_node *node) {
    uint64_t bits = 0;
    for (int i = 0; i < node->size; i++) bits |= (uint64_t)1 << (self->bit_of[node->scope[i]] - 1);
    return bits;
}

static const bag_model *part_model(annealer *self, int part, int size, int density) {
    return model_of(self, part, size > 1 ? density * CC_MAX(part - 1, 0) / (size - 1) : 0);
}

/* Eliminating v with this scope, after multiplying these children's tables, smallest first. */
static cc_forecast price(annealer *self, int32_t v, const cc_tree_node *node,
                         const cc_tree_node **children, size_t count) {
    int32_t bag[CC_MAX_SCOPE + 1];
    const int size = node->size + 1;
    for (int i = 0; i < size; i++)
        self->bit_of[bag[i] = i ? node->scope[i - 1] : v] = (uint8_t)(i + 1);
    const int density = self->acyclic ? density_of(self, bag, size) : 0;
    const bag_model *whole = model_of(self, size, density),
                    *largest = part_model(self, size - 1, size, density);
    double work = STEP_BLOCK * whole->blocks + STEP_WORD * whole->words;

    uint64_t sizes = 0, so_far = 0;
    for (size_t i = 0; i < count && count > 1; i++) sizes |= (uint64_t)1 << children[i]->size;
    for (; sizes; sizes &= sizes - 1)
        for (size_t i = 0; i < count; i++) {
            if (children[i]->size != __builtin_ctzll(sizes)) continue;
            const uint64_t bits = scope_bits(self, children[i]);
            if (so_far) {
                const bag_model *both =
                    part_model(self, __builtin_popcountll(so_far | bits), size, density);
                double terms = __builtin_powi(both->growth, __builtin_popcountll(so_far & bits));
                work +=
                    UNION_BLOCK * both->blocks + (UNION_WORD + UNION_TERM * terms) * both->words;
                if (both->words > largest->words) largest = both;
            }
            so_far |= bits;
        }
    for (int i = 0; i < size; i++) self->bit_of[bag[i]] = 0;
    return (cc_forecast){work, BLOCK_BYTES * largest->blocks + WORD_BYTES * largest->words,
                         node->size};
}

static void price_all(annealer *self, cc_forecast *forecasts) {
    cc_tree *tree = &self->tree;
    CC_LIST(const cc_tree_node *) children = {0};
    self->total = 0;
    for (int32_t v = 0; v < tree->graph->size; v++) {
        children.count = 0;
        CC_EACH_CHILD(tree, v, child) CC_PUSH(tree->heap, children, tree->nodes + child);
        forecasts[v] = tree->nodes[v].size > CC_MAX_SCOPE
                           ? (cc_forecast){INFINITY, INFINITY, tree->nodes[v].size}
                           : price(self, v, tree->nodes + v, children.items, children.count);
        self->total += self->work[v] = forecasts[v].work;
        cc_spend(tree->heap, MOVE_WORK / 2);
    }
    cc_free(tree->heap, children.items);
}

static bool in_scope(const cc_tree_node *node, int32_t v) {
    for (int i = 0; i < node->size; i++)
        if (node->scope[i] == v) return true;
    return false;
}

static void set_scope(cc_tree *tree, cc_tree_node *node, const cc_tree_node *from) {
    if (!node->roomy)
        node->scope = CC_TAKE(tree->heap, &tree->arena, int32_t, (size_t)CC_MAX_SCOPE);
    node->roomy = true;
    node->size = from->size;
    for (int i = 0; i < from->size; i++) node->scope[i] = from->scope[i];
}

static void detach(cc_tree *tree, int32_t v) {
    if (tree->nodes[v].parent < 0) return;
    int32_t *link = &tree->nodes[tree->nodes[v].parent].first_child;
    while (*link != v) link = &tree->nodes[*link].next_sibling;
    *link = tree->nodes[v].next_sibling;
}

/* The scope of `sinking` once `rising` is above it: what it and its new children touch. */
static bool sunken_scope(annealer *self, int32_t rising, int32_t sinking,
                         const cc_tree_node **children, int count, cc_tree_node *out) {
    const cc_tree_node *old = self->tree.nodes + sinking;
    for (int c = 0; c < count; c++)
        for (int i = 0; i < children[c]->size; i++) self->bit_of[children[c]->scope[i]] = 1;
    out->scope[0] = rising;
    out->size = 1;
    for (int i = 0; i < old->size; i++) {
        const int32_t x = old->scope[i];
        if (self->bit_of[x] || cc_multiplicity(self->tree.graph, sinking, x))
            out->scope[out->size++] = x;
        self->bit_of[x] = 0;
    }
    self->bit_of[rising] = self->bit_of[sinking] = 0;
    return out->size <= CC_MAX_SCOPE;
}

static void try_rotation(annealer *self, int32_t rising, double temperature) {
    cc_tree *tree = &self->tree;
    cc_tree_node *nodes = tree->nodes;
    const int32_t sinking = nodes[rising].parent;
    int32_t scope[CC_MAX_SCOPE + 1];
    cc_tree_node sunken = {.scope = scope};
    const cc_tree_node *low[MAX_CHILDREN + 1], *high[MAX_CHILDREN + 1] = {&sunken};
    int low_count = 0, high_count = 1;
    for (int side = 0; side < 2; side++)
        CC_EACH_CHILD(tree, side ? sinking : rising, child) {
            if (child == rising) continue;
            if (low_count + high_count > MAX_CHILDREN) return;
            if (side || in_scope(nodes + child, sinking))
                low[low_count++] = nodes + child;
            else
                high[high_count++] = nodes + child;
        }
    if (!sunken_scope(self, rising, sinking, low, low_count, &sunken)) return;
    const double low_work = price(self, sinking, &sunken, low, low_count).work;
    const double high_work = price(self, rising, nodes + sinking, high, high_count).work;

    /* The cushion lets cheap parts of the tree change freely, to make way for the dear ones. */
    const double cushion = 0.5 * self->total / tree->graph->size;
    const double before = self->work[rising] + self->work[sinking], after = low_work + high_work;
    if (after > before && log((after + cushion) / (before + cushion)) >
                              -temperature * log(cc_random_unit(&self->random)))
        return;

    const int32_t above = nodes[sinking].parent;
    detach(tree, sinking);
    nodes[rising].first_child = nodes[sinking].first_child = -1;
    for (int i = 0; i < low_count; i++) cc_tree_attach(tree, (int32_t)(low[i] - nodes), sinking);
    for (int i = 1; i < high_count; i++) cc_tree_attach(tree, (int32_t)(high[i] - nodes), rising);
    cc_tree_attach(tree, sinking, rising);
    cc_tree_attach(tree, rising, above);
    set_scope(tree, nodes + rising, nodes + sinking);
    set_scope(tree, nodes + sinking, &sunken);
    self->work[sinking] = low_work;
    self->work[rising] = high_work;
}

static void anneal(annealer *self, double moves, int32_t *order) {
    cc_tree *tree = &self->tree;
    const int32_t size = tree->graph->size;
    int32_t *parents = CC_NEW(tree->heap, int32_t, size);
    double best = INFINITY;
    for (double done = 0;; done++) {
        self->total = 0;
        for (int32_t v = 0; v < size; v++) self->total += self->work[v];
        if (self->total < best) {
            best = self->total;
            for (int32_t v = 0; v < size; v++) parents[v] = tree->nodes[v].parent;
        }
        if (done >= moves) break;
        const double temperature = HOTTEST * pow(COLDEST / HOTTEST, done / moves);
        const double trifle = 0.02 * self->total / size;
        for (int32_t v = 0; v < size; v++) {
            const int32_t parent = tree->nodes[v].parent;
            if (parent < 0 ||
                (self->work[v] + self->work[parent] < trifle && cc_random_below(&self->random, 4)))
                continue;
            try_rotation(self, v, temperature);
            cc_spend(tree->heap, MOVE_WORK);
            done++;
        }
    }
    cc_postorder(tree->heap, parents, size, order);
    cc_free(tree->heap, parents);
}

void cc_anneal_order(cc_heap *heap, const cc_graph *graph, const cc_algebra *algebra, double moves,
                     uint64_t seed, int32_t *order, cc_forecast *forecasts) {
    annealer *self = CC_ZEROS(heap, annealer, 1);
    const cc_view *states = algebra->states;
    /* Without a forest's two classes, the first class stands for the taken vertices. */
    for (int class = 0; class < states->class_count; class++) {
        if (!class && states->class_count > 1) {
            self->taken_dim = states->dims[class];
            continue;
        }
        self->kept_dim += states->dims[class];
        self->term_ratio += states->pairings[class * (states->class_count + 1)].term_count;
    }
    self->term_ratio /= self->kept_dim;
    self->acyclic = algebra->forest;
    self->random = seed;
    self->bit_of = CC_ZEROS(heap, uint8_t, graph->size);
    self->work = CC_NEW(heap, double, graph->size);
    self->tree = cc_tree_of(heap, graph, order);
    price_all(self, forecasts);
    if (moves <= 0 || !isfinite(self->total)) return;
    anneal(self, moves, order);
    self->tree = cc_tree_of(heap, graph, order);
    price_all(self, forecasts);
}
