#include "tables/partitions/making.h"

#include "base/parallel.h"
#include "base/tuning.h"
#include "tables/partitions/groups.h"
#include "tables/partitions/jobs.h"

enum { NODE_WORK = 1000, ARRIVAL_WORK = 20, ENTRY_WORK = 15, PRUNING_WORK = 60 };

typedef cc_partition_engine engine;
typedef cc_partition_table table;

/* Drop the entries from `first` on that are hopeless, or that others represent. */
static void sift(const engine *self, cc_group_maker *maker, cc_places places, size_t first) {
    cc_partial *entries = maker->draft.entries.items;
    const size_t count = maker->draft.entries.count - first;
    const cc_cost limit = cc_load_cost(self->problem->limit);
    const bool feeds_union =
        self->at->parent >= 0 && self->nodes.items[self->at->parent].right >= 0;
    const double share = feeds_union ? CC_TUNED(self->heap, thinning_share)
                                     : CC_TUNED(self->heap, step_thinning_share);
    CC_RESERVE(self->heap, maker->is_dropped, count);
    bool *is_dropped = maker->is_dropped.items;
    for (size_t i = 0; i < count; i++) {
        const cc_partial *own = entries + first + i;
        is_dropped[i] =
            self->is_pruned &&
            self->pruner->is_hopeless(self->pruner->context, own->key, (double)(limit - own->cost));
    }
    maker->work += self->is_pruned ? PRUNING_WORK * (double)count
                                   : cc_thin(&maker->thinner, share, places, entries + first, count,
                                             is_dropped);
    size_t kept = first;
    for (size_t i = first; i < first + count; i++) {
        if (is_dropped[i - first]) continue;
        for (size_t w = 0; w < self->room; w++)
            maker->numbers.items[kept * self->room + w] = maker->numbers.items[i * self->room + w];
        if (!self->room) maker->origins.items[kept] = maker->origins.items[i];
        entries[kept++] = entries[i];
    }
    maker->draft.entries.count = kept;
}

static void make_group(void *context, int thread, size_t index) {
    const engine *self = context;
    cc_group_maker *maker = self->makers + thread;
    cc_target *target = self->targets.items + index;
    const size_t first = maker->draft.entries.count;
    cc_index_from(&maker->draft, first, CC_MIN(target->arrivals, 1024));
    cc_do_jobs(self, maker, target);
    if (maker->draft.entries.count > first && (self->is_pruned || !self->room))
        sift(self, maker, target->group.places, first);
    target->maker = (uint32_t)thread;
    target->group.first = (uint32_t)first;
    target->group.count = (uint32_t)(maker->draft.entries.count - first);
}

/* The makers' numbers had room for any sum, and get only what they need. */
static void allocate(engine *self, table *made) {
    for (int thread = 0; thread < self->heap->control->threads; thread++) {
        cc_group_maker *maker = self->makers + thread;
        for (size_t i = 0; self->room && i < maker->draft.entries.count; i++) {
            const cc_number own = {maker->numbers.items + i * self->room, self->room};
            made->length = CC_MAX(made->length, cc_trimmed(own).length);
        }
        made->count += maker->draft.entries.count;
        cc_spend(self->heap, maker->work);
        maker->draft.entries.count = 0, maker->work = 0;
    }
    CC_EACH(self->targets, target) made->group_count += target->group.count > 0;
    if (made->count > INT32_MAX) cc_fail(self->heap, CC_OUT_OF_MEMORY);
    made->groups = CC_NEW(self->heap, cc_group, made->group_count);
    made->entries = CC_NEW(self->heap, cc_partial, made->count);
    if (self->room)
        made->numbers = CC_NEW(self->heap, uint64_t, made->count * made->length);
    else
        self->at->origins = CC_NEW(self->heap, cc_origin, self->at->origin_count = made->count);
}

/* In the order of the targets, so that threads change nothing. */
static void gather(engine *self, table *made) {
    allocate(self, made);
    cc_group *group = made->groups;
    size_t next = 0;
    made->least = CC_INFINITE;
    CC_EACH(self->targets, target) {
        if (!target->group.count) continue;
        const cc_group_maker *maker = self->makers + target->maker;
        *group = target->group, group++->first = (uint32_t)next;
        for (size_t i = target->group.first; i < target->group.first + target->group.count;
             i++, next++) {
            made->entries[next] = maker->draft.entries.items[i];
            made->least = CC_MIN(made->least, made->entries[next].cost);
            if (!self->room) self->at->origins[next] = maker->origins.items[i];
            for (size_t w = 0; w < made->length; w++)
                made->numbers[next * made->length + w] = maker->numbers.items[i * self->room + w];
        }
    }
    cc_spend(self->heap, NODE_WORK + ENTRY_WORK * (double)made->count);
}

static void fill_bag(const engine *self, int32_t *bag) {
    for (int slot = 0; slot < CC_PLACES; slot++)
        bag[slot] = CC_MAX(self->left ? self->left->bag[slot] : -1,
                           self->right ? self->right->bag[slot] : -1);
    for (const cc_op *op = self->at->ops; op < self->at->ops + self->at->op_count; op++)
        if (op->code != CC_EDGE)
            bag[op->slot] = op->code == CC_OPEN || op->code == CC_ENTER ? op->index : -1;
}

void cc_make_partition_table(engine *self, cc_bag_node *at) {
    cc_heap *heap = self->heap;
    table *made = at->table = CC_ZEROS(heap, table, 1);
    cc_turn_to(self, at);
    fill_bag(self, made->bag);
    self->is_pruned = false;
    if (!self->left) {
        made->groups = CC_ZEROS(heap, cc_group, 1), made->entries = CC_ZEROS(heap, cc_partial, 1);
        made->numbers = CC_NEW(heap, uint64_t, 1);
        made->count = made->group_count = made->length = made->groups->count = *made->numbers = 1;
        return;
    }
    if (self->inquiry->question != CC_CHEAPEST)
        self->room = self->left->length + (self->right ? self->right->length : 0) + 1;
    cc_list_group_jobs(self);
    const double work = ARRIVAL_WORK * self->arrivals;
    cc_spend(heap, work);
    if (self->pruner)
        self->is_pruned = self->pruner->prepare(self->pruner->context, self->nodes.items,
                                                (int32_t)(at - self->nodes.items), work);
    cc_parallel(heap, heap->control->threads, self->targets.count, work, make_group, self);
    gather(self, made);
}
