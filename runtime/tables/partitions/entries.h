/* The loops over entries. narrow.c and wide.c each compile this, for their type of partition. */
#include <math.h>

#include "tables/partitions/groups.h"

typedef cc_partition_engine engine;

typedef struct {
    uint8_t place, other;
    bool is_acyclic;
} link;

/* What a job does to an entry, in this order. */
typedef struct {
    cc_cost cost;
    cc_key_bits counted;
    cc_partition added;
    link links[2 * CC_STEP_OPS];
    int link_count;
    uint32_t parting, removed;
} edit;

/* Each solution takes this way back unless it has found its own, so the last way makes up for
 * rounding. */
static __attribute__((noinline)) void trace(const engine *self, cc_group_maker *maker,
                                            cc_key_bits key, cc_cost cost, cc_origin from) {
    const cc_partial own = {key, cost};
    const uint32_t number = *cc_cell_of(&maker->draft, own);
    if (!number || maker->draft.entries.items[number - 1].cost != own.cost) return;
    int64_t i = maker->firsts.items[number - 1];
    const double share = exp2(cc_magnitude(cc_number_in(self->left, from.left)) +
                              cc_magnitude(cc_number_in(self->right, from.right)) -
                              cc_magnitude(cc_number_in(self->at->table, self->drawings[i].entry)));
    for (; i >= 0; i = self->drawings[i].next) {
        if (self->drawings[i].remaining <= 0) continue;
        self->drawings[i].remaining -= share;
        self->drawings[i].origin = from;
    }
}

static inline __attribute__((always_inline)) void arrive(const engine *self, cc_group_maker *maker,
                                                         cc_partial own, cc_origin from) {
    if (self->drawings) return trace(self, maker, own.key, own.cost, from);
    const size_t known = maker->draft.entries.count, number = cc_number_of(&maker->draft, own);
    cc_partial *kept = maker->draft.entries.items + number;
    const bool is_cheaper = number == known || own.cost < kept->cost;
    if (self->room && own.cost <= kept->cost) {
        CC_RESERVE(self->heap, maker->numbers, (number + 1) * self->room);
        uint64_t *sum = maker->numbers.items + number * self->room;
        if (is_cheaper) memset(sum, 0, self->room * sizeof *sum);
        cc_add_product(sum, cc_number_in(self->left, from.left),
                       cc_number_in(self->right, from.right));
    } else if (is_cheaper) {
        CC_RESERVE(self->heap, maker->origins, number + 1);
        maker->origins.items[number] = from;
    }
    if (is_cheaper) kept->cost = own.cost;
}

static inline __attribute__((always_inline)) void
apply(const engine *self, cc_group_maker *maker, const edit *how, cc_partial own, cc_origin from) {
    if ((own.cost += how->cost) > self->limit) return;
    cc_key_bits counters = own.key & self->counters;
    cc_partition key = (cc_partition)(own.key ^ counters) | how->added;
    if (((counters += how->counted) + self->bias) & self->guards) return;
    for (const link *next = how->links; next < how->links + how->link_count; next++)
        if (!cc_link_places(&key, next->place, next->other) && next->is_acyclic) return;
    CC_EACH_BIT(how->parting, place)
        if (!cc_remove_place(&key, (int)place)) return;
    CC_EACH_BIT(how->removed, place) cc_remove_place(&key, (int)place);
    own.key = self->at->parent < 0 ? 0 : key | counters;
    arrive(self, maker, own, from);
}

static uint32_t all_of(cc_places places) {
    return places.connected | places.acyclic;
}

static void begin(edit *how, const cc_group_job *job, uint32_t added, uint32_t going) {
    how->added = 0, how->link_count = 0, how->counted = 0, how->cost = 0;
    how->parting = job->parting, how->removed = going & ~job->parting;
    CC_EACH_BIT(added, place) how->added = cc_with_new_component(how->added, (int)place);
}

static void add_links(const engine *self, edit *how, const cc_op *op, int subgraphs) {
    const int far = self->second_place;
    if (subgraphs & CC_ACYCLIC)
        how->links[how->link_count++] = (link){op->slot + far, op->other + far, true};
    if (subgraphs == CC_CONNECTED || subgraphs & CC_CONNECTED && far)
        how->links[how->link_count++] = (link){op->slot, op->other, false};
}

static void do_step(const engine *self, cc_group_maker *maker, const cc_group_job *job,
                    uint32_t staying) {
    const cc_group *source = self->left->groups + job->from.left;
    const cc_costs *costs = &self->problem->costs;
    const uint32_t decisions = job->from.right, choice = decisions % (1 << CC_CHOICE_BITS);
    edit how;
    begin(&how, job, job->opened, (all_of(source->places) | job->opened) & ~staying);
    for (int i = 0; i < self->at->op_count; i++) {
        const cc_op *op = self->at->ops + i;
        if (op->code == CC_EDGE) {
            how.cost += cc_edge_cost(costs, op, decisions >> (CC_CHOICE_BITS + i) & 1);
            add_links(self, &how, op, job->links >> 2 * i & 3);
        } else if (op->code == CC_LEAVE || op->code == CC_ENTER) {
            how.cost += cc_vertex_cost(costs, op, choice), how.counted = self->counted[choice];
        }
    }
    for (uint32_t i = source->first; i < source->first + source->count; i++)
        apply(self, maker, &how, self->left->entries[i], (cc_origin){i, decisions});
}

/* Each entry on the left is an edit for those on the right. */
static void do_union(const engine *self, cc_group_maker *maker, const cc_group_job *job,
                     uint32_t staying) {
    const cc_group *a = self->left->groups + job->from.left,
                   *b = self->right->groups + job->from.right;
    const uint32_t own = all_of(a->places), other = all_of(b->places);
    edit how;
    begin(&how, job, own & ~other, (own | other) & ~staying);
    for (uint32_t l = a->first; l < a->first + a->count; l++) {
        const cc_partial left = self->left->entries[l];
        how.cost = left.cost, how.counted = left.key & self->counters, how.link_count = 0;
        CC_EACH_BIT(own, place) {
            const uint8_t lowest = cc_component_at((cc_partition)left.key, (int)place) - 1;
            how.links[how.link_count] = (link){place, lowest, a->places.acyclic >> place & 1};
            how.link_count += lowest != place;
        }
        for (uint32_t r = b->first; r < b->first + b->count; r++)
            apply(self, maker, &how, self->right->entries[r], (cc_origin){l, r});
        cc_poll(self->heap);
    }
}

void CC_DO_JOBS(const engine *self, cc_group_maker *maker, const cc_target *target) {
    const uint32_t staying = all_of(target->group.places);
    for (uint32_t i = target->last_job; i; i = self->jobs.items[i - 1].next)
        (self->right ? do_union : do_step)(self, maker, self->jobs.items + i - 1, staying);
}
