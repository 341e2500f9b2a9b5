/* Checkpoints: a table is kept if recomputing it would take `spacing` times its own size in tables.
 * When those kept outgrow their allowance, the spacing doubles. Memory is then about the square
 * root of (all tables) × (one table), and recovery recomputes each table about once more. */
#include "tables/evaluate.h"

#include <math.h>

#include "tables/step.h"
#include "tables/table.h"
#include "tables/union.h"

static const cc_table *unit_table(void) {
    static cc_word one = 1;
    static cc_layer layer = {.words = &one};
    static cc_block block = {.layers = &layer, .layer_count = 1, .size = 1};
    static const cc_table table = {.blocks = &block, .count = 1};
    return &table;
}

void cc_forget(cc_run *run, int32_t node) {
    if (node < 0) return;
    cc_drop(run, run->nodes[node].table);
    run->nodes[node].table = NULL;
}

typedef struct {
    cc_run *run;
    CC_LIST(int32_t) missing; /* In reverse postorder. */
    size_t done, kept, largest;
    double spacing;
} schedule;

static size_t debt_below(const cc_run *run, const cc_node *node) {
    size_t debt = 0;
    if (node->left >= 0 && !run->nodes[node->left].table) debt += run->nodes[node->left].debt;
    if (node->right >= 0 && !run->nodes[node->right].table) debt += run->nodes[node->right].debt;
    return debt;
}

/* Decide the fate of a table that its parent has used. */
static void retire(schedule *self, int32_t index) {
    cc_node *node = self->run->nodes + index;
    if (node->debt < self->spacing * node->bytes) cc_forget(self->run, index);
    if (node->table) self->kept += node->table->bytes;
}

static void thin_out(schedule *self, int32_t latest) {
    cc_run *run = self->run;
    self->spacing = CC_MAX(2 * self->spacing, 2);
    self->kept = 0;
    for (size_t i = 1; i <= self->done; i++) {
        const int32_t index = self->missing.items[self->missing.count - i];
        cc_node *node = run->nodes + index;
        node->debt = node->bytes + debt_below(run, node);
        if (node->parent >= 0 && node->parent <= latest) retire(self, index);
    }
}

/* What recomputing between two checkpoints may come to. */
static double segment_bytes(const schedule *self) {
    return self->spacing * self->largest;
}

/* Checkpoints must leave room for a table three times the size of the latest. */
static bool fits(const schedule *self, const cc_node *latest) {
    const cc_run *run = self->run;
    return !self->kept ||
           (self->kept <= CC_MAX(run->allowance, segment_bytes(self) / 2) &&
            run->held + 3 * latest->bytes <= 0.75 * run->heap->control->memory_limit);
}

const cc_table *cc_evaluate(cc_run *run, int32_t target, bool checkpoints) {
    if (target < 0) return unit_table();
    if (run->nodes[target].table) return run->nodes[target].table;
    schedule self = {.run = run, .spacing = checkpoints ? 0 : INFINITY};
    for (int32_t i = target; i >= run->nodes[target].first; i--) {
        run->nodes[i].borrowed = run->nodes[i].table;
        if (run->nodes[i].table)
            i = run->nodes[i].first;
        else
            CC_PUSH(run->heap, self.missing, i);
    }

    while (self.done < self.missing.count) {
        const int32_t index = self.missing.items[self.missing.count - ++self.done];
        cc_node *node = run->nodes + index;
        const cc_table *left = node->left < 0 ? unit_table() : run->nodes[node->left].table;
        run->heap->control->progress += node->op_count;
        node->table = node->right < 0 ? cc_step(run, node, left)
                                      : cc_union(run, node, left, run->nodes[node->right].table);
        node->bytes = node->table->bytes;
        self.largest = CC_MAX(self.largest, node->bytes);
        if (node->left >= 0 && !run->nodes[node->left].borrowed) retire(&self, node->left);
        if (node->right >= 0 && !run->nodes[node->right].borrowed) retire(&self, node->right);
        node->debt = node->bytes + debt_below(run, node);
        while (!fits(&self, node)) thin_out(&self, index);
    }
    if (checkpoints) run->allowance = CC_MAX(run->allowance, segment_bytes(&self) / 2);
    cc_free(run->heap, self.missing.items);
    return run->nodes[target].table;
}
