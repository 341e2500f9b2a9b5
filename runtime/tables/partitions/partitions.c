/* The same loops make a table, and later find where one of its entries came from. */
#include "tables/partitions/partitions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/queue.h"
#include "tables/partitions/numbers.h"
#include "tables/partitions/completion.h"
#include "tables/partitions/table.h"

enum { SLOTS = CC_PARTITION_SLOTS, ENTRY_WORK = 60, PAIR_WORK = 20, BATCH = 32 };

typedef cc_partial entry;
typedef cc_bag_node node;

/* An entry, and the places of those that it is made of. */
typedef struct {
    entry own;
    size_t left, right;
} arrival;

/* A solution that is on its way back. */
typedef struct {
    int64_t next;
    double remaining; /* The share of its entry's solutions that it still lets pass. */
} drawing;

typedef struct {
    cc_heap *heap;
    const cc_partition_problem *problem;
    int64_t limit;
    cc_bag_nodes nodes;
    cc_completion completion;
    cc_count *counting; /* NULL unless solutions are counted. */

    /* On the way back, the draft holds the entries that some solution passes. */
    uint8_t *taken;
    uint32_t **passed; /* By node, the entry of each solution. */
    int64_t *firsts;   /* By entry of the draft, a list of those solutions. */
    drawing *drawings;

    /* Of the table in the making. */
    node *at;
    cc_draft draft;
    CC_LIST(uint64_t) numbers;
    arrival batch[BATCH]; /* They wait while their cells are fetched from memory. */
    int waiting;
    bool has_bound;
    int edge_count;
    uint8_t edges[SLOTS * SLOTS][2]; /* Within the bag. They have yet to be added. */
    double work;
} engine;

static int64_t weight_of(const engine *self, int32_t v) {
    return (int64_t)CC_MIN(cc_weight(self->problem->graph, v), self->limit + 1);
}

static void spend(engine *self, double work) {
    if ((self->work += work) < 1e5) return;
    cc_spend(self->heap, self->work);
    self->work = 0;
}

/* ---- Pruning ---- */

static bool is_hopeless(const engine *self, entry own) {
    if (own.cost > self->limit) return true;
    for (int i = 0; i < self->edge_count; i++)
        if (!cc_link_slots(&(cc_partition){own.key}, self->edges[i][0], self->edges[i][1]))
            return true;
    return self->has_bound &&
           cc_completion_bound(&self->completion, own.key) > (double)(self->limit - own.cost);
}

static void prepare_pruning(engine *self, double work) {
    const cc_partition_problem *problem = self->problem;
    const node *at = self->at;
    self->edge_count = 0;
    for (int a = 0; a < SLOTS; a++)
        for (int b = 0; b < a && at->bag[a] >= 0; b++)
            if (at->bag[b] >= 0 && cc_multiplicity(problem->graph, at->bag[a], at->bag[b]))
                self->edges[self->edge_count][0] = (uint8_t)a,
                self->edges[self->edge_count++][1] = (uint8_t)b;
    if ((self->has_bound = problem->dual.evaluate && work > problem->dual.work))
        cc_bound_completions(&self->completion, at);
}

/* Whether it is cheaper to take one of the kept vertices, or to have it apart from its tree. */
static bool is_dominated(const engine *self, entry own) {
    for (cc_partition kept = cc_kept_slots(own.key); kept; kept &= kept - 1) {
        const int slot = cc_lowest_slot(kept);
        const cc_partition without = cc_without_slot(own.key, slot);
        const entry rivals[2] = {{cc_with_new_tree(without, slot), own.cost},
                                 {without, own.cost - weight_of(self, self->at->bag[slot])}};
        for (int i = rivals->key == own.key; i < 2; i++) {
            const uint32_t place = cc_cell_of(&self->draft, rivals[i])->place;
            if (place && self->draft.entries.items[place - 1].cost < rivals[i].cost) return true;
        }
    }
    return false;
}

/* Where the bound is tight, few entries are left to be dominated, and seeking them costs more than
 * making them. So a sample decides. */
static bool is_dominance_common(const engine *self) {
    const size_t count = self->draft.entries.count, stride = 1 + count / 256;
    size_t found = 0;
    for (size_t i = 0; i < count; i += stride)
        found += is_dominated(self, self->draft.entries.items[i]);
    return found * stride > CC_TUNED(self->heap, least_dominated) * count;
}

/* ---- Making a table ---- */

static cc_number number_at(const engine *self, int32_t index, size_t place) {
    static const uint64_t ONE = 1;
    const node *own = self->nodes.items + CC_MAX(index, 0);
    return index < 0 || !own->numbers
               ? (cc_number){&ONE, 1}
               : (cc_number){own->numbers + place * own->length, own->length};
}

/* Each solution takes this way back unless it has found its own, so the last way makes up for
 * rounding. */
static void trace(engine *self, entry own, size_t left, size_t right, bool takes) {
    const node *at = self->at;
    const int32_t index = (int32_t)(at - self->nodes.items);
    const uint32_t place = cc_cell_of(&self->draft, own)->place;
    if (!place || self->draft.entries.items[place - 1].cost != own.cost) return;
    int64_t i = self->firsts[place - 1];
    const double share = !self->counting
                             ? 1
                             : exp2(cc_magnitude(number_at(self, at->left, left)) +
                                    cc_magnitude(number_at(self, at->right, right)) -
                                    cc_magnitude(number_at(self, index, self->passed[index][i])));
    for (; i >= 0; i = self->drawings[i].next) {
        if (self->drawings[i].remaining <= 0) continue;
        self->drawings[i].remaining -= share;
        self->passed[at->left][i] = (uint32_t)left;
        if (at->right >= 0)
            self->passed[at->right][i] = (uint32_t)right;
        else
            self->taken[i * self->problem->graph->size + at->last->vertex] = takes;
    }
}

static void enter_batch(engine *self) {
    const node *at = self->at;
    for (const arrival *next = self->batch; next < self->batch + self->waiting; next++) {
        const size_t known = self->draft.entries.count,
                     place = cc_place_of(&self->draft, next->own);
        const int64_t cost = next->own.cost;
        entry *kept = self->draft.entries.items + place;
        if (self->counting && cost <= kept->cost) {
            CC_RESERVE(self->heap, self->numbers, (place + 1) * at->length);
            uint64_t *sum = self->numbers.items + place * at->length;
            if (place == known || cost < kept->cost) memset(sum, 0, at->length * sizeof *sum);
            cc_add_product(sum, number_at(self, at->left, next->left),
                           number_at(self, at->right, next->right));
        }
        kept->cost = CC_MIN(kept->cost, cost);
    }
    self->waiting = 0;
}

static void arrive(engine *self, entry own, size_t left, size_t right, bool takes) {
    spend(self, ENTRY_WORK);
    if (self->taken) return trace(self, own, left, right, takes);
    if (is_hopeless(self, own)) return;
    __builtin_prefetch(cc_home_of(&self->draft, own));
    self->batch[self->waiting++] = (arrival){own, left, right};
    if (self->waiting == BATCH) enter_batch(self);
}

static void follow(engine *self, const cc_instruction *op, entry own, size_t source) {
    for (; op->code != CC_LEAVE; op++) {
        if (op->code == CC_EDGE) {
            if (!cc_link_slots(&own.key, op->slot, op->other)) return;
            continue;
        }
        if (!self->problem->fixed[op->vertex]) follow(self, op + 1, own, source);
        own.key = cc_with_new_tree(own.key, op->slot);
    }
    const bool takes = !cc_tree_at(own.key, op->slot);
    const int64_t cost = own.cost + takes * weight_of(self, op->vertex);
    arrive(self, (entry){cc_without_slot(own.key, op->slot), cost}, source, 0, takes);
}

typedef struct {
    cc_partition kept; /* Of the slots that both sides have. */
    size_t place;
} member;

static int by_kept(const void *a, const void *b) {
    const member *x = a, *y = b;
    return x->kept != y->kept ? (x->kept > y->kept) - (x->kept < y->kept)
                              : (x->place > y->place) - (x->place < y->place);
}

static void unite(engine *self, const node *left, const node *right) {
    cc_partition shared = 0;
    for (int slot = 0; slot < SLOTS; slot++)
        shared |= (cc_partition)(left->bag[slot] >= 0 && right->bag[slot] >= 0) << 5 * slot;
    member *members = CC_NEW(self->heap, member, right->count);
    for (size_t i = 0; i < right->count; i++)
        members[i] = (member){cc_kept_slots(right->entries[i].key) & shared, i};
    qsort(members, right->count, sizeof *members, by_kept);
    spend(self, 100.0 * (right->count + left->count));
    for (size_t l = 0; l < left->count; l++) {
        const entry a = left->entries[l];
        const cc_partition kept = cc_kept_slots(a.key), wanted = kept & shared;
        size_t low = 0;
        for (size_t high = right->count; low < high;) {
            const size_t middle = (low + high) / 2;
            if (members[middle].kept < wanted)
                low = middle + 1;
            else
                high = middle;
        }
        cc_partition own_trees = 0; /* Its vertices that the other side lacks, each on its own. */
        int links[SLOTS][2], link_count = 0;
        for (cc_partition rest = kept; rest; rest &= rest - 1) {
            const int slot = cc_lowest_slot(rest), lowest = cc_tree_at(a.key, slot) - 1;
            if (!(shared & rest & -rest)) own_trees = cc_with_new_tree(own_trees, slot);
            if (lowest != slot) links[link_count][0] = slot, links[link_count++][1] = lowest;
        }
        for (; low < right->count && members[low].kept == wanted; low++) {
            const entry b = right->entries[members[low].place];
            entry both = {b.key | own_trees, a.cost + b.cost};
            int i = 0;
            while (i < link_count && cc_link_slots(&both.key, links[i][0], links[i][1])) i++;
            spend(self, PAIR_WORK);
            if (i == link_count) arrive(self, both, l, members[low].place, false);
        }
    }
    cc_free(self->heap, members);
}

static void list_arrivals(engine *self) {
    const node *at = self->at, *left = self->nodes.items + at->left;
    if (at->right >= 0) {
        unite(self, left, self->nodes.items + at->right);
        return;
    }
    for (size_t i = 0; i < left->count; i++) follow(self, at->own, left->entries[i], i);
}

static size_t inputs_of(const engine *self, const node *at) {
    return self->nodes.items[at->left].count +
           (at->right < 0 ? 0 : self->nodes.items[at->right].count);
}

/* Copy the draft. Its numbers had room for any sum, and get only what they need. */
static void store(engine *self, node *at) {
    const entry *entries = self->draft.entries.items;
    const size_t count = self->draft.entries.count, room = at->length;
    const bool may_dominate =
        self->counting && !self->counting->by_cost && is_dominance_common(self);
    at->length = 1;
    for (size_t i = 0; i < count && self->counting; i++)
        at->length = CC_MAX(at->length,
                            cc_trimmed((cc_number){self->numbers.items + i * room, room}).length);
    at->entries = CC_NEW(self->heap, entry, count);
    at->numbers = self->counting ? CC_NEW(self->heap, uint64_t, count * at->length) : NULL;
    at->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (may_dominate) spend(self, 10 * ENTRY_WORK);
        if (may_dominate && is_dominated(self, entries[i])) continue;
        if (self->counting)
            memcpy(at->numbers + at->count * at->length, self->numbers.items + i * room,
                   at->length * sizeof(uint64_t));
        at->entries[at->count++] = entries[i];
    }
}

static void make_table(engine *self, node *at) {
    self->at = at;
    self->draft.entries.count = 0;
    at->length = number_at(self, at->left, 0).length +
                 (at->right < 0 ? 0 : number_at(self, at->right, 0).length) + 1;
    const size_t expected = at->left < 0 ? 1 : inputs_of(self, at);
    prepare_pruning(self, at->left < 0 ? 0 : 4.0 * ENTRY_WORK * expected);
    cc_make_room(&self->draft, expected);
    if (at->left < 0)
        arrive(self, (entry){0, 0}, 0, 0, false);
    else
        list_arrivals(self);
    enter_batch(self);
    store(self, at);
    spend(self, 600 + (double)ENTRY_WORK * self->draft.entries.count);
}

static void drop_table(engine *self, int32_t index) {
    if (index < 0) return;
    cc_free(self->heap, self->nodes.items[index].entries);
    cc_free(self->heap, self->nodes.items[index].numbers);
}

/* ---- The program ---- */

/* Small tables come first, since each one that is finished helps to prune the others. Returns the
 * root, or a table that is empty. */
static const node *make_tables(engine *self, bool keeps_all) {
    node *nodes = self->nodes.items;
    cc_queue ready = {0};
    CC_EACH(self->nodes, at) {
        at->entries = NULL;
        if (at->left < 0) cc_queue_push(self->heap, &ready, (cc_entry){0, (int32_t)(at - nodes)});
    }
    for (;;) {
        node *at = nodes + cc_queue_pop(&ready).vertex;
        make_table(self, at);
        if (!at->count || at->parent < 0) return at;
        if (self->has_bound && ready.count) cc_summarise(&self->completion, at);
        if (!keeps_all) drop_table(self, at->left), drop_table(self, at->right);
        const node *above = nodes + at->parent;
        if (nodes[above->left].entries && (above->right < 0 || nodes[above->right].entries))
            cc_queue_push(self->heap, &ready, (cc_entry){inputs_of(self, above), at->parent});
    }
}

/* Follow so many solutions from the root back through all tables. */
static void trace_back(engine *self, size_t count, uint64_t random, uint8_t *taken) {
    cc_heap *heap = self->heap;
    self->taken = taken;
    self->passed = CC_NEW(heap, uint32_t *, self->nodes.count);
    self->firsts = CC_NEW(heap, int64_t, count), self->drawings = CC_NEW(heap, drawing, count);
    self->passed[self->nodes.count - 1] = CC_ZEROS(heap, uint32_t, count);
    for (size_t index = self->nodes.count; index--; cc_free(heap, self->passed[index])) {
        const node *at = self->at = self->nodes.items + index;
        if (at->left < 0) continue;
        self->passed[at->left] = CC_NEW(heap, uint32_t, count);
        if (at->right >= 0) self->passed[at->right] = CC_NEW(heap, uint32_t, count);
        self->draft.entries.count = 0;
        cc_make_room(&self->draft, CC_MIN(count, at->count));
        for (size_t i = 0; i < count; i++) {
            const size_t known = self->draft.entries.count;
            const size_t place = cc_place_of(&self->draft, at->entries[self->passed[index][i]]);
            self->drawings[i] =
                (drawing){place == known ? -1 : self->firsts[place], cc_random_unit(&random)};
            self->firsts[place] = (int64_t)i;
        }
        list_arrivals(self);
    }
}

static engine engine_for(cc_heap *heap, const cc_partition_problem *problem, cc_count *counting) {
    if (problem->limit > INT64_MAX / 4) cc_fail(heap, CC_TOO_WIDE);
    engine self = {heap,
                   problem,
                   (int64_t)problem->limit,
                   cc_plan_bags(heap, problem->program, problem->length),
                   .counting = counting,
                   .draft = {heap, counting && counting->by_cost}};
    if (problem->dual.evaluate)
        self.completion = cc_completion_new(heap, problem->dual, problem->graph->size);
    return self;
}

bool cc_solve_by_partitions(cc_heap *heap, const cc_partition_problem *problem, uint8_t *taken) {
    engine self = engine_for(heap, problem, NULL);
    const node *root = make_tables(&self, false);
    *problem->summaries += (double)self.completion.summaries.count;
    if (!root->count) return false;
    self.limit = root->entries->cost;
    heap->control->work_limit = INFINITY; /* A solution that is known to exist must not be lost. */
    self.completion.summaries.count = 0;
    make_tables(&self, true);
    trace_back(&self, 1, 0, taken);
    return true;
}

void cc_count_by_partitions(cc_heap *heap, const cc_partition_problem *problem,
                            cc_count *counting) {
    engine self = engine_for(heap, problem, counting);
    const node *root = make_tables(&self, counting->samples);
    if (!root->count) return;
    if (counting->samples) trace_back(&self, counting->samples, counting->seed, counting->taken);
    uint64_t *row = counting->rows = malloc(root->count * (1 + root->length) * sizeof *row);
    if (!row) cc_fail(heap, CC_OUT_OF_MEMORY);
    counting->row_count = root->count, counting->length = root->length;
    for (size_t i = 0; i < root->count; i++, row += 1 + root->length) {
        row[0] = (uint64_t)root->entries[i].cost;
        memcpy(row + 1, root->numbers + i * root->length, root->length * sizeof *row);
    }
}
