/* Among the bag's vertices in one tree, all but one point into the subtree that connects them. A
 * summary is a Lagrangian relaxation of its table, so any multipliers are sound. Those chosen are
 * what the bag's vertices got from the prices within the subtree. */
#include "forest/relaxation/completion.h"

#include <math.h>
#include <string.h>

/* Each entry of a finished table costs at least `least`, if it also pays `multipliers` for the
 * taken vertices of its bag, and the whole graph's `pointing` for those that must point into it. */
typedef struct {
    int32_t node, bag[CC_PLACES];
    double least, multipliers[CC_PLACES];
    double gain; /* Over the dual's bound. */
} cc_summary;

typedef struct {
    cc_heap *heap;
    const cc_graph *graph;
    cc_dual dual;
    double *summary_count;
    int32_t size;
    uint8_t *absent;
    cc_dual_bound whole, rest;
    double whole_bound;
    CC_LIST(cc_summary) summaries; /* Of subtrees that do not overlap. */

    /* For the table in the making. */
    bool has_bound;
    double base;
    int slot_count, edge_count;
    uint32_t anchored;
    struct {
        int slot;
        double taking[2], pointing[2]; /* If taken, and if kept: a branch would be mispredicted. */
    } slots[CC_PLACES];
    uint8_t edges[CC_PLACES * CC_PLACES][2]; /* Within the bag. They have yet to be added. */
} cc_completion;

static cc_dual_bound blank_bound(cc_heap *heap, int32_t size) {
    return (cc_dual_bound){0, CC_NEW(heap, double, size), CC_NEW(heap, double, size)};
}

static double bound_of(const cc_completion *self, const cc_dual_bound *own) {
    double bound = own->constant;
    for (int32_t v = 0; v < self->size; v++)
        if (!self->absent[v]) bound += CC_MIN(own->taking[v], -own->pointing[v]);
    return bound;
}

static void leave_out(cc_completion *self, const cc_bag_node *nodes, int32_t index) {
    const cc_op *end = nodes[index].ops + nodes[index].op_count;
    for (const cc_op *op = nodes[nodes[index].first].ops; op < end; op++)
        if (op->code == CC_LEAVE) self->absent[op->index] = true;
}

static bool is_within(const cc_summary *summary, const cc_bag_node *nodes, int32_t index) {
    return nodes[index].first <= summary->node && summary->node <= index;
}

/* Put a summary in the place of its subtree, which the bound leaves out. */
static void apply(cc_completion *self, const cc_summary *summary) {
    self->rest.constant += summary->least;
    CC_EACH_SLOT(summary->bag, slot) {
        const int32_t v = summary->bag[slot];
        self->rest.taking[v] -= summary->multipliers[slot];
        self->rest.pointing[v] = CC_MAX(self->rest.pointing[v], self->whole.pointing[v]);
    }
}

/* The sum over the bag, in which only one vertex of each tree points. `rooted` receives what is
 * saved by those of them that need not. */
static inline double bag_sum(const cc_completion *self, cc_partition key, double *rooted) {
    double sum = 0, most[CC_PLACES + 1], best = 0;
    uint32_t anchored = 0;
    most[0] = 0;
    for (int i = 0; i < self->slot_count; i++) {
        const int slot = self->slots[i].slot, tree = cc_component_at(key, slot);
        const double pointing = self->slots[i].pointing[tree > 0];
        most[slot + 1] = 0;
        sum += self->slots[i].taking[tree > 0] + CC_MIN(pointing, most[tree]);
        most[tree] = CC_MAX(pointing, most[tree]);
        best = CC_MAX(best, pointing);
        anchored |= (self->anchored >> slot & 1) << tree;
    }
    *rooted = self->dual.anchored ? 0 : best;
    for (; anchored; anchored &= anchored - 1) *rooted += most[__builtin_ctz(anchored)];
    return sum;
}

static void bound_completions(cc_completion *self, const cc_bag_node *nodes, int32_t index) {
    const cc_partition_table *table = nodes[index].table;
    memset(self->absent, 0, self->size);
    leave_out(self, nodes, index);
    CC_EACH(self->summaries, summary)
        if (!is_within(summary, nodes, index)) leave_out(self, nodes, summary->node);
    self->dual.evaluate(self->dual.context, self->absent, &self->rest);
    CC_EACH(self->summaries, summary)
        if (!is_within(summary, nodes, index)) apply(self, summary);
    self->slot_count = self->anchored = 0;
    CC_EACH_SLOT(table->bag, slot) {
        const int32_t v = table->bag[slot];
        self->absent[v] = true;
        self->rest.constant -= self->rest.pointing[v];
        self->anchored |= (self->dual.anchored && self->dual.anchored[v]) << slot;
        self->slots[self->slot_count++] = (__typeof__(*self->slots)){
            slot, {self->rest.taking[v] + self->rest.pointing[v], 0}, {0, self->rest.pointing[v]}};
    }
    self->base = bound_of(self, &self->rest);
    cc_spend(self->heap, self->dual.work);
}

/* Only a table whose last vertex has left is between two steps of the elimination. */
static bool prepare(void *context, const cc_bag_node *nodes, int32_t index, double work) {
    cc_completion *self = context;
    const cc_bag_node *at = nodes + index;
    if (at->op_count && at->ops[at->op_count - 1].code != CC_LEAVE) return false;
    const int32_t *bag = at->table->bag;
    self->edge_count = 0;
    CC_EACH_SLOT(bag, a)
        for (int b = 0; b < a; b++)
            if (bag[b] >= 0 && cc_multiplicity(self->graph, bag[a], bag[b]))
                self->edges[self->edge_count][0] = (uint8_t)a,
                self->edges[self->edge_count++][1] = (uint8_t)b;
    if ((self->has_bound = self->dual.evaluate && 6 * work > self->dual.work))
        bound_completions(self, nodes, index);
    return self->has_bound || self->edge_count;
}

static bool is_hopeless(const void *context, cc_key_bits key, double slack) {
    const cc_completion *self = context;
    for (int i = 0; i < self->edge_count; i++) {
        const int tree = cc_component_at(key, self->edges[i][0]);
        if (tree && tree == cc_component_at(key, self->edges[i][1])) return true;
    }
    if (!self->has_bound) return false;
    double rooted;
    const double sum = bag_sum(self, key, &rooted);
    return self->base + sum + rooted > slack;
}

static void summarise(void *context, const cc_bag_node *nodes, int32_t index) {
    cc_completion *self = context;
    const cc_partition_table *table = nodes[index].table;
    if (!self->has_bound) return;
    memset(self->absent, 0, self->size);
    leave_out(self, nodes, index);
    self->dual.evaluate(self->dual.context, self->absent, &self->rest);
    cc_summary own = {index, .least = INFINITY};
    memcpy(own.bag, table->bag, sizeof own.bag);
    self->slot_count = self->anchored = 0;
    CC_EACH_SLOT(table->bag, slot) {
        const int32_t v = table->bag[slot];
        own.multipliers[slot] =
            isinf(self->whole.taking[v]) ? 0 : self->rest.taking[v] - self->whole.taking[v];
        self->slots[self->slot_count++] = (__typeof__(*self->slots)){
            slot, {own.multipliers[slot], 0}, {0, self->whole.pointing[v]}};
    }
    for (const cc_partial *entry = table->entries; entry < table->entries + table->count; entry++)
        own.least = fmin(own.least, (double)entry->cost + bag_sum(self, entry->key, &(double){0}));
    apply(self, &own);
    own.gain = bound_of(self, &self->rest) - self->whole_bound;
    cc_spend(self->heap, self->dual.work + 30.0 * table->count);

    double replaced = 0;
    CC_EACH(self->summaries, summary) replaced += is_within(summary, nodes, index) * summary->gain;
    if (own.gain <= replaced) return;
    size_t count = 0;
    CC_EACH(self->summaries, summary)
        if (!is_within(summary, nodes, index)) self->summaries.items[count++] = *summary;
    self->summaries.count = count;
    CC_PUSH(self->heap, self->summaries, own);
    ++*self->summary_count;
}

cc_pruner cc_forest_pruner(cc_heap *heap, const cc_graph *graph, cc_dual dual, double *summaries) {
    const int32_t size = graph->size;
    cc_completion *self = CC_NEW(heap, cc_completion, 1);
    *self = (cc_completion){heap,
                            graph,
                            dual,
                            summaries,
                            size,
                            CC_ZEROS(heap, uint8_t, size),
                            blank_bound(heap, size),
                            blank_bound(heap, size)};
    if (dual.evaluate) {
        dual.evaluate(dual.context, self->absent, &self->whole);
        self->whole_bound = bound_of(self, &self->whole);
    }
    return (cc_pruner){self, prepare, is_hopeless, summarise};
}
