#include "tables/partitions/partitions.h"

#include <stdlib.h>

#include "base/queue.h"
#include "base/tuning.h"
#include "tables/partitions/making.h"
#include "tables/partitions/recover.h"

typedef cc_partition_engine engine;
typedef cc_bag_node node;
typedef cc_partition_table table;

static void retire(engine *self, int32_t index) {
    if (index < 0 || self->inquiry->samples) return;
    table *own = self->nodes.items[index].table;
    cc_free(self->heap, own->groups), cc_free(self->heap, own->entries);
    cc_free(self->heap, own->numbers), cc_free(self->heap, own);
    self->nodes.items[index].table = NULL;
}

/* If its children are made. With a pruner small tables come first, since each one that is finished
 * helps with the others. */
static void enqueue(engine *self, cc_queue *ready, int32_t index) {
    const node *nodes = self->nodes.items, *own = nodes + index;
    size_t inputs = 0;
    for (int side = 0; side < 2; side++) {
        const int32_t child = side ? own->right : own->left;
        if (child >= 0 && !nodes[child].table) return;
        inputs += child < 0 ? 0 : nodes[child].table->count;
    }
    cc_queue_push(self->heap, ready, (cc_entry){self->pruner ? inputs : (size_t)index, index});
}

/* Returns the root's table, or one that is empty. */
static const table *make_tables(engine *self) {
    node *nodes = self->nodes.items;
    cc_queue ready = {0};
    for (int32_t index = 0; index < (int32_t)self->nodes.count; index++)
        enqueue(self, &ready, index);
    cc_cost elsewhere = 0; /* What the tables that wait for their parents cost at least. */
    double origins = 0, due = CC_TUNED(self->heap, origins_collected);
    for (;;) {
        const int32_t index = cc_queue_pop(&ready).vertex;
        node *at = nodes + index;
        if (at->left >= 0) elsewhere -= nodes[at->left].table->least;
        if (at->right >= 0) elsewhere -= nodes[at->right].table->least;
        self->limit = cc_load_cost(self->problem->limit) - elsewhere;
        __atomic_fetch_add(&self->heap->control->progress, at->op_count, __ATOMIC_RELAXED);
        cc_make_partition_table(self, at);
        if (!at->table->count || at->parent < 0) return at->table;
        elsewhere += at->table->least;
        if (self->is_pruned && ready.count)
            self->pruner->learn(self->pruner->context, nodes, index);
        retire(self, at->left), retire(self, at->right);
        enqueue(self, &ready, at->parent);
        if ((origins += (double)at->origin_count) < due) continue;
        const size_t left = cc_collect_origins(self->heap, &self->nodes);
        self->inquiry->collected += (size_t)origins - left;
        origins = (double)left, due = 3 * origins + CC_TUNED(self->heap, origins_collected);
    }
}

static void lay_out_keys(engine *self) {
    const cc_partition_problem *problem = self->problem;
    const cc_linking *spec = self->spec;
    int slots = 1, subgraphs = 0;
    for (size_t i = 0; i < problem->length; i++)
        slots = CC_MAX(slots, problem->program[i].slot + 1);
    for (int c = 0; c < problem->costs.choice_count; c++) subgraphs |= spec->members[c];
    self->state_bits = 32 - __builtin_clz((spec->dead - 1) | 1);
    self->second_place = spec->are_apart * slots;
    const int places = subgraphs ? slots + self->second_place : 1;
    if (places > CC_PLACES || slots * self->state_bits > 127) cc_fail(self->heap, CC_TOO_WIDE);
    self->is_narrow = 5 * places <= 64;

    for (int i = 0, used = 5 * places; i < problem->quota_count; i++) {
        const cc_quota quota = problem->quotas[i];
        const int bits = 32 - __builtin_clz(quota.most | 1);
        if (used + bits >= 128) cc_fail(self->heap, CC_TOO_WIDE);
        const cc_key_bits one = (cc_key_bits)1 << used, guard = one << bits;
        CC_EACH_BIT(quota.choices, c) self->counted[c] |= one;
        self->counters |= guard - one, self->guards |= guard;
        self->bias |= guard - one * (quota.most + 1u);
        used += bits + 1;
    }
    for (int i = 0; i < spec->dead * spec->dead; i++)
        self->partners[i / spec->dead] |= (uint64_t)(spec->join[i] != spec->dead) << i % spec->dead;
}

size_t cc_inquire(cc_heap *heap, const cc_partition_problem *problem, const cc_pruner *pruner,
                  cc_inquiry *inquiry) {
    engine self = {heap, problem, problem->spec, inquiry, pruner, .states = {heap}};
    lay_out_keys(&self);
    self.nodes = cc_plan_bags(heap, problem);
    const int threads = heap->control->threads;
    self.makers = CC_NEW(heap, cc_group_maker, threads);
    for (int i = 0; i < threads; i++)
        self.makers[i] = (cc_group_maker){{heap, inquiry->question == CC_COUNT_BY_COST},
                                          .thinner = {heap, self.counters}};
    const table *root = make_tables(&self);
    for (int i = 0; i < threads; i++) inquiry->thinned += self.makers[i].thinner.thinned;
    if (!root->count) return 0;
    if (inquiry->solutions) cc_recover_from_partitions(&self);
    if (inquiry->question == CC_CHEAPEST) return 1;

    uint64_t *row = inquiry->rows = malloc(root->count * (2 + root->length) * sizeof *row);
    if (!row) cc_fail(heap, CC_OUT_OF_MEMORY);
    for (size_t i = 0; i < root->count; i++, row += 2 + root->length) {
        cc_store_cost(row, root->entries[i].cost);
        memcpy(row + 2, root->numbers + i * root->length, root->length * sizeof *row);
    }
    inquiry->length = root->length;
    return root->count;
}

cc_status cc_run_partitions(cc_control *control, const cc_partition_problem *problem,
                            cc_inquiry *inquiry) {
    return CC_WITH_HEAP(control, inquiry->row_count = cc_inquire(heap, problem, NULL, inquiry));
}
