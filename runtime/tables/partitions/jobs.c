#include "tables/partitions/jobs.h"

#include <stdlib.h>

enum { JOB_WORK = 60 };

typedef cc_partition_engine engine;

/* A job on its way through the instructions, or the slots. */
typedef struct {
    cc_key_bits states;
    cc_places places;
    uint32_t connected; /* The places that this subgraph has had during the job. */
    cc_group_job job;
} pending;

static int state_at(const engine *self, cc_key_bits states, int slot) {
    return (int)(states >> self->state_bits * slot) & ((1 << self->state_bits) - 1);
}

static void keep_places(const engine *self, pending *own, int slot, int subgraphs) {
    const cc_places gone = cc_places_at(self, slot, subgraphs ^ (CC_CONNECTED | CC_ACYCLIC));
    own->places.connected &= ~gone.connected, own->places.acyclic &= ~gone.acyclic;
}

static void change(const engine *self, pending *own, int slot, int from, int to) {
    own->states ^= (cc_key_bits)(from ^ to) << self->state_bits * slot;
    keep_places(self, own, slot, self->spec->open[to]);
}

static void vacate(const engine *self, pending *own, int slot, int from) {
    own->states ^= (cc_key_bits)from << self->state_bits * slot;
    keep_places(self, own, slot, 0);
}

/* The connected subgraph is complete once its last place goes, and can then have no other. */
static void add_job(engine *self, pending own, size_t arrivals) {
    if (own.states & CC_COMPLETE && own.connected) return;
    own.job.parting = own.connected & ~own.places.connected;
    if (own.connected && !own.places.connected) {
        own.states |= CC_COMPLETE;
        own.job.parting &= own.job.parting - 1;
    }
    const size_t number = cc_number_of(&self->states, (cc_partial){own.states});
    if (number == self->targets.count)
        CC_PUSH(self->heap, self->targets, (cc_target){{own.states, own.places}});
    cc_target *target = self->targets.items + number;
    own.job.next = target->last_job;
    CC_PUSH(self->heap, self->jobs, own.job);
    target->last_job = (uint32_t)self->jobs.count;
    target->arrivals += arrivals, self->arrivals += (double)arrivals;
    if (self->jobs.count > INT32_MAX) cc_fail(self->heap, CC_OUT_OF_MEMORY);
    if (self->jobs.count % 1024 == 0) cc_spend(self->heap, 1024 * JOB_WORK);
}

/* ---- Steps ---- */

typedef struct {
    engine *engine;
    const cc_op *ops;
    int op_count;
    uint64_t viable[CC_PLACES]; /* By slot, the states that some allowed choice can follow. */
} step;

static int start_of(const engine *self, int32_t v, int choice) {
    const cc_partition_problem *problem = self->problem;
    return problem->starts ? problem->starts[(size_t)v * problem->costs.choice_count + choice]
                           : self->spec->firsts[choice];
}

static void follow(const step *plan, int i, const pending *before);

static void open_slot(const step *plan, int i, const pending *before) {
    const engine *self = plan->engine;
    const cc_op *op = plan->ops + i;
    uint64_t units = 0;
    CC_EACH_BIT(self->problem->allowed[op->index], c) units |= (uint64_t)1 << self->spec->units[c];
    CC_EACH_BIT(units, unit) {
        pending own = *before;
        const cc_places added = cc_places_at(self, op->slot, self->spec->open[unit]);
        own.states |= (cc_key_bits)unit << self->state_bits * op->slot;
        own.places.connected |= added.connected, own.places.acyclic |= added.acyclic;
        own.connected |= added.connected, own.job.opened |= added.connected | added.acyclic;
        follow(plan, i + 1, &own);
    }
}

static void add_edge(const step *plan, int i, const pending *before, int x, int y) {
    const engine *self = plan->engine;
    const cc_linking *spec = self->spec;
    const cc_op *op = plan->ops + i;
    const int tie = self->problem->ties ? self->problem->ties[op->index] : 0;
    const cc_linking_outcome tied = {(uint8_t)x, (uint8_t)y, false, (uint8_t)tie};
    const int32_t *cell = spec->cells + x * spec->dead + y;
    const cc_linking_outcome *first = tie ? &tied : spec->outcomes + cell[0];
    const int count = tie ? !(tie & ~(spec->open[x] & spec->open[y])) : cell[1] - cell[0];
    for (const cc_linking_outcome *next = first; next < first + count; next++) {
        if (!(plan->viable[op->slot] >> next->own & plan->viable[op->other] >> next->other & 1))
            continue;
        pending own = *before;
        if (next->own != x) change(self, &own, op->slot, x, next->own);
        if (next->other != y) change(self, &own, op->other, y, next->other);
        own.job.from.right |= (uint32_t)next->taken << (CC_CHOICE_BITS + i);
        own.job.links |= (uint64_t)next->links << 2 * i;
        follow(plan, i + 1, &own);
    }
}

static void choose(const step *plan, int i, const pending *before, int state) {
    const engine *self = plan->engine;
    const cc_linking *spec = self->spec;
    const cc_op *op = plan->ops + i;
    CC_EACH_BIT(self->problem->allowed[op->index], c) {
        const int start = start_of(self, op->index, (int)c);
        const int last = spec->join[state * spec->dead + start];
        if (op->code == CC_LEAVE && (last == spec->dead || !spec->accepts[last])) continue;
        pending own = *before;
        if (op->code == CC_LEAVE)
            vacate(self, &own, op->slot, state);
        else
            change(self, &own, op->slot, 0, start);
        own.job.from.right |= (uint32_t)c;
        follow(plan, i + 1, &own);
    }
}

static void follow(const step *plan, int i, const pending *before) {
    engine *self = plan->engine;
    if (i == plan->op_count)
        return add_job(self, *before, self->left->groups[before->job.from.left].count);
    const cc_op *op = plan->ops + i;
    if (op->code == CC_OPEN) return open_slot(plan, i, before);
    const int x = state_at(self, before->states, op->slot);
    if (op->code == CC_ENTER || op->code == CC_LEAVE) return choose(plan, i, before, x);
    const int y = state_at(self, before->states, op->other);
    if (op->code == CC_EDGE) return add_edge(plan, i, before, x, y);

    pending own = *before;
    const int both = self->spec->join[x * self->spec->dead + y];
    if (op->code == CC_CLOSE ? !self->spec->accepts[x] : both == self->spec->dead) return;
    if (op->code == CC_MERGE) change(self, &own, op->other, y, both);
    vacate(self, &own, op->slot, x);
    follow(plan, i + 1, &own);
}

static void list_step(engine *self) {
    const cc_bag_node *at = self->at;
    step plan = {self, at->ops, at->op_count};
    int32_t bag[CC_PLACES];
    memcpy(bag, self->left->bag, sizeof bag);
    for (const cc_op *op = at->ops; op < at->ops + at->op_count; op++)
        if (op->code == CC_OPEN) bag[op->slot] = op->index;
    for (int slot = 0; slot < CC_PLACES; slot++) {
        const bool has_start = self->problem->starts && bag[slot] >= 0;
        plan.viable[slot] = has_start ? 0 : UINT64_MAX;
        CC_EACH_BIT(has_start ? self->problem->allowed[bag[slot]] : 0, c)
            plan.viable[slot] |= self->partners[start_of(self, bag[slot], (int)c)];
    }
    for (uint32_t i = 0; i < self->left->group_count; i++) {
        const cc_group *own = self->left->groups + i;
        pending first = {own->states, own->places, own->places.connected, {{i, 0}}};
        if (at->parent < 0) first.states = 0;
        follow(&plan, 0, &first);
    }
}

/* ---- Unions ---- */

/* A group, under its states in the slots that both sides have. */
typedef struct {
    cc_key_bits shared;
    uint32_t group;
} member;

typedef struct {
    const member *first, *end;
} range;

static int by_shared(const void *a, const void *b) {
    const member *x = a, *y = b;
    return x->shared != y->shared ? (x->shared > y->shared) - (x->shared < y->shared)
                                  : (x->group > y->group) - (x->group < y->group);
}

static member *sorted(engine *self, const cc_partition_table *table, cc_key_bits shared) {
    member *members = CC_NEW(self->heap, member, table->group_count);
    for (uint32_t i = 0; i < table->group_count; i++)
        members[i] = (member){table->groups[i].states & shared, i};
    qsort(members, table->group_count, sizeof *members, by_shared);
    cc_spend(self->heap, 100.0 * table->group_count);
    return members;
}

/* The first members, which have the same state in this slot. */
static range run_of(const engine *self, const member *first, const member *end, int slot) {
    const int shift = self->state_bits * slot;
    const member *low = first + 1;
    while (low < end) {
        const member *middle = low + (end - low) / 2;
        if ((middle->shared ^ first->shared) >> shift)
            end = middle;
        else
            low = middle + 1;
    }
    return (range){first, low};
}

/* A vertex that is sealed on one side has no link on the other, so its place just goes. */
static void pair_up(engine *self, uint32_t shared, const member *x, const member *y, pending own) {
    const cc_group *a = self->left->groups + x->group, *b = self->right->groups + y->group;
    if (a->states & b->states & CC_COMPLETE) return;
    own.states |= (a->states ^ x->shared) | (b->states ^ y->shared);
    own.connected = (a->places.connected | b->places.connected) &
                    ~((a->places.connected ^ b->places.connected) & shared);
    own.places.connected &= own.connected;
    own.places.acyclic &= a->places.acyclic | b->places.acyclic;
    own.job.from = (cc_origin){x->group, y->group};
    add_job(self, own, (size_t)a->count * b->count);
}

/* Go down both sorted lists, one of the `slots` at a time, and only where states can be joined. */
static void match(engine *self, uint32_t shared, uint32_t slots, range left, range right,
                  const pending *before) {
    if (!slots) {
        for (const member *x = left.first; x < left.end; x++)
            for (const member *y = right.first; y < right.end; y++)
                pair_up(self, shared, x, y, *before);
        return;
    }
    const int slot = 31 - __builtin_clz(slots), dead = self->spec->dead;
    for (range x = {0, left.first}; x.end < left.end;) {
        x = run_of(self, x.end, left.end, slot);
        const uint8_t *row = self->spec->join + state_at(self, x.first->shared, slot) * dead;
        for (range y = {0, right.first}; y.end < right.end;) {
            y = run_of(self, y.end, right.end, slot);
            const int both = row[state_at(self, y.first->shared, slot)];
            if (both == dead) continue;
            pending own = *before;
            change(self, &own, slot, 0, both);
            match(self, shared, slots ^ 1u << slot, x, y, &own);
        }
    }
    cc_spend(self->heap, 30);
}

static void list_union(engine *self) {
    uint32_t shared = 0;
    cc_key_bits bits = 0;
    CC_EACH_SLOT(self->left->bag, slot) {
        if (self->right->bag[slot] < 0) continue;
        shared |= 1u << slot;
        bits |= (cc_key_bits)((1 << self->state_bits) - 1) << self->state_bits * slot;
    }
    member *left = sorted(self, self->left, bits), *right = sorted(self, self->right, bits);
    match(self, shared, shared, (range){left, left + self->left->group_count},
          (range){right, right + self->right->group_count},
          &(pending){.places = {UINT32_MAX, UINT32_MAX}});
    cc_free(self->heap, left), cc_free(self->heap, right);
}

void cc_list_group_jobs(engine *self) {
    self->states.entries.count = self->targets.count = self->jobs.count = 0;
    self->arrivals = 0;
    cc_index_from(&self->states, 0, self->left->group_count);
    (self->right ? list_union : list_step)(self);
    cc_spend(self->heap, JOB_WORK * (double)(self->jobs.count % 1024));
}
