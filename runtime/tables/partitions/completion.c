/* Among the bag's vertices in one tree, all but one point into the subtree that connects them. A
 * summary is a Lagrangian relaxation of its table, so any multipliers are sound. Those chosen are
 * what the bag's vertices got from the prices within the subtree. */
#include "tables/partitions/completion.h"

#include <math.h>
#include <string.h>

static cc_dual_bound blank_bound(cc_heap *heap, int32_t size) {
    return (cc_dual_bound){0, CC_NEW(heap, double, size), CC_NEW(heap, double, size)};
}

static double bound_of(const cc_completion *self, const cc_dual_bound *own) {
    double bound = own->constant;
    for (int32_t v = 0; v < self->size; v++)
        if (!self->absent[v]) bound += CC_MIN(own->taking[v], -own->pointing[v]);
    return bound;
}

cc_completion cc_completion_new(cc_heap *heap, cc_dual dual, int32_t size) {
    cc_completion self = {heap,
                          dual,
                          size,
                          CC_ZEROS(heap, uint8_t, size),
                          blank_bound(heap, size),
                          blank_bound(heap, size)};
    dual.evaluate(dual.context, self.absent, &self.whole);
    self.whole_bound = bound_of(&self, &self.whole);
    return self;
}

static void leave_out(cc_completion *self, const cc_bag_node *node) {
    for (const cc_instruction *op = node->first; op <= node->last; op++)
        if (op->code == CC_LEAVE) self->absent[op->vertex] = true;
}

static bool is_within(const cc_summary *summary, const cc_bag_node *node) {
    return node->first <= summary->node->last && summary->node->last <= node->last;
}

/* Put a summary in the place of its subtree, which the bound leaves out. */
static void apply(cc_completion *self, const cc_summary *summary) {
    self->rest.constant += summary->least;
    CC_EACH_SLOT(summary->node, slot) {
        const int32_t v = summary->node->bag[slot];
        self->rest.taking[v] -= summary->multipliers[slot];
        self->rest.pointing[v] = CC_MAX(self->rest.pointing[v], self->whole.pointing[v]);
    }
}

/* The sum over the bag, in which only one vertex of each tree points. `rooted` receives what is
 * saved by those of them that need not. */
static inline double bag_sum(const cc_completion *self, cc_partition key, double *rooted) {
    double sum = 0, most[CC_PARTITION_SLOTS + 1], best = 0;
    uint32_t anchored = 0;
    most[0] = 0;
    for (int i = 0; i < self->slot_count; i++) {
        const int slot = self->slots[i].slot, tree = cc_tree_at(key, slot);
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

void cc_bound_completions(cc_completion *self, const cc_bag_node *node) {
    memset(self->absent, 0, self->size);
    leave_out(self, node);
    CC_EACH(self->summaries, summary)
        if (!is_within(summary, node)) leave_out(self, summary->node);
    self->dual.evaluate(self->dual.context, self->absent, &self->rest);
    CC_EACH(self->summaries, summary)
        if (!is_within(summary, node)) apply(self, summary);
    self->slot_count = self->anchored = 0;
    CC_EACH_SLOT(node, slot) {
        const int32_t v = node->bag[slot];
        self->absent[v] = true;
        self->rest.constant -= self->rest.pointing[v];
        self->anchored |= (self->dual.anchored && self->dual.anchored[v]) << slot;
        self->slots[self->slot_count++] = (__typeof__(*self->slots)){
            slot, {self->rest.taking[v] + self->rest.pointing[v], 0}, {0, self->rest.pointing[v]}};
    }
    self->base = bound_of(self, &self->rest);
    cc_spend(self->heap, self->dual.work);
}

double cc_completion_bound(const cc_completion *self, cc_partition key) {
    double rooted;
    const double sum = bag_sum(self, key, &rooted);
    return self->base + sum + rooted;
}

void cc_summarise(cc_completion *self, const cc_bag_node *node) {
    memset(self->absent, 0, self->size);
    leave_out(self, node);
    self->dual.evaluate(self->dual.context, self->absent, &self->rest);
    cc_summary own = {node, INFINITY};
    self->slot_count = self->anchored = 0;
    CC_EACH_SLOT(node, slot) {
        const int32_t v = node->bag[slot];
        own.multipliers[slot] =
            isinf(self->whole.taking[v]) ? 0 : self->rest.taking[v] - self->whole.taking[v];
        self->slots[self->slot_count++] = (__typeof__(*self->slots)){
            slot, {own.multipliers[slot], 0}, {0, self->whole.pointing[v]}};
    }
    for (const cc_partial *entry = node->entries; entry < node->entries + node->count; entry++)
        own.least = fmin(own.least, (double)entry->cost + bag_sum(self, entry->key, &(double){0}));
    apply(self, &own);
    own.gain = bound_of(self, &self->rest) - self->whole_bound;
    cc_spend(self->heap, self->dual.work + 30.0 * node->count);

    double replaced = 0;
    CC_EACH(self->summaries, summary) replaced += is_within(summary, node) * summary->gain;
    if (own.gain <= replaced) return;
    size_t count = 0;
    CC_EACH(self->summaries, summary)
        if (!is_within(summary, node)) self->summaries.items[count++] = *summary;
    self->summaries.count = count;
    CC_PUSH(self->heap, self->summaries, own);
}
