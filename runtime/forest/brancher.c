/* Branch and reduce, depth first on an explicit stack, so that it can pause and be split.
 *
 * A node reduces its core, bounds it, and fixes the vertices whose other choice would break the
 * bound. It then takes a vertex in one child and fixes it in the other. */
#include "forest/brancher.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "forest/connectivity/separators.h"
#include "forest/handoff.h"
#include "forest/node.h"
#include "forest/orbits.h"
#include "forest/reduction.h"
#include "forest/relaxation/tighten.h"

static const cc_decision NO_DECISION = {.id = -1};

struct cc_brancher {
    cc_heap heap;
    cc_control control;
    cc_instance instance;
    cc_connectivity connectivity;
    cc_reducer reducer;
    cc_relaxation relaxation;
    uint64_t random;
    cc_branch_report *report;
    uint8_t *solution;
    cc_cost limit;

    CC_LIST(cc_open_node *) stack;
    bool is_linked; /* Whether the root is reduced, and in the relaxation. */
    cc_cooling cooling;
    double by_degrees;
    cc_rows rows; /* The present node's, over the original ids. */
    int32_t *numbers;
    double pause_at;
    cc_picker picker;
    cc_decision latest; /* The decision that made the present node. */
};

/* ---- Rows outlive renumbering: what holds for a core holds for all that is made from it ---- */

enum { KEPT = -1, TAKEN = -2 };

/* False if some row is overfull. */
static bool load_rows(cc_brancher *self) {
    const cc_reducer *reducer = &self->reducer;
    cc_relaxation *relaxation = &self->relaxation;
    const int32_t *ids = reducer->core.ids;
    for (int32_t i = 0; i < reducer->taken_count; i++) self->numbers[reducer->taken[i]] = TAKEN;
    for (int32_t v = 0; v < reducer->core.size; v++)
        if (!reducer->core.fixed[v]) self->numbers[ids[v]] = v;
    bool fits = true;
    cc_relax_link(relaxation);
    CC_EACH(self->rows.rows, row) {
        const int32_t *old = self->rows.numbers.items + row->start;
        const bool implied = row->kind == CC_IMPLIED,
                   counts_kept = implied || row->kind == CC_PLAIN;
        const cc_row_kind kind = implied && self->numbers[old[0]] < 0 ? CC_PLAIN : row->kind;
        int32_t *members = relaxation->scratch[0], count = 0, room = row->room;
        for (int32_t i = 0; i < row->count; i++) {
            const int32_t v = self->numbers[old[i]];
            room -= counts_kept && v == (implied && !i ? TAKEN : KEPT);
            if (v >= 0) members[count++] = v;
        }
        fits &= room >= 0;
        if (count == 2 && room == 1 && row->kind == CC_CLIQUE) {
            const int32_t link = cc_find_link(relaxation, members[0], members[1]);
            if (link >= 0) relaxation->links.items[link].price += row->price;
        } else if (count > room && (row->kind != CC_ODD_CYCLE || count == row->count)) {
            cc_relax_add_row(relaxation, kind, members, count, room, row->price);
        }
    }
    for (int32_t i = 0; i < reducer->taken_count; i++) self->numbers[reducer->taken[i]] = KEPT;
    for (int32_t v = 0; v < reducer->core.size; v++) self->numbers[ids[v]] = KEPT;
    cc_spend(&self->heap, 10.0 * relaxation->rows.numbers.count);
    return fits;
}

/* Copy rows without their links, renaming their members. */
static void copy_rows(cc_heap *heap, cc_rows *out, const cc_rows *in, const int32_t *names) {
    out->rows.count = out->numbers.count = 0;
    CC_RESERVE(heap, out->rows, in->rows.count);
    CC_RESERVE(heap, out->numbers, in->numbers.count);
    CC_EACH(in->rows, row) {
        out->rows.items[out->rows.count++] =
            (cc_row){(int32_t)out->numbers.count, row->count, 0, row->room, row->kind, row->price};
        for (const int32_t *v = in->numbers.items + row->start;
             v < in->numbers.items + row->start + row->count; v++)
            out->numbers.items[out->numbers.count++] = names[*v];
    }
}

/* ---- The stack ---- */

static void postpone(cc_brancher *self, int32_t vertex, cc_decision decision) {
    cc_open_node *node = cc_save_node(&self->reducer, &self->rows);
    node->vertex = vertex;
    node->decision = decision;
    node->work_before = self->control.work;
    CC_PUSH(&self->heap, self->stack, node);
}

static void decide(cc_reducer *reducer, int32_t v, bool takes) {
    (takes ? cc_take_vertex : cc_fix_vertex)(reducer, v);
}

/* ---- One node ---- */

/* Reduce, and record a solution if nothing is left. False if the node is finished. */
static bool reduce(cc_brancher *self) {
    cc_reducer *reducer = &self->reducer;
    if (self->instance.connected)
        cc_reduce_connected(&self->connectivity);
    else
        cc_reduce_core(reducer);
    if (reducer->infeasible || reducer->taken_weight > self->limit) return false;
    if (reducer->core.size) return true;
    memset(self->solution, 0, self->instance.graph.size);
    for (int32_t i = 0; i < reducer->taken_count; i++) self->solution[reducer->taken[i]] = 1;
    self->limit = reducer->taken_weight - 1;
    self->report->improved = true;
    return false;
}

/* Fix the vertices whose margin exceeds `room`, and return how many they are. */
static int32_t fix_by_margins(cc_brancher *self, double room) {
    int32_t count = 0;
    for (int32_t v = 0; v < self->reducer.core.size; v++) {
        const double margin = self->relaxation.margins[v];
        if (self->reducer.core.fixed[v] || !(fabs(margin) * (1 - 1e-9) > room)) continue;
        decide(&self->reducer, v, margin < 0);
        count++;
    }
    return count;
}

static double goal_of(const cc_brancher *self) {
    return (double)(self->limit - self->reducer.taken_weight) / self->relaxation.unit * (1 + 1e-12);
}

/* Reduce, and solve what has split off. False if the node is finished. */
static bool shrink(cc_brancher *self) {
    if (!reduce(self)) return false;
    if (self->instance.connected) return true;
    const cc_handoff_result result = cc_hand_to_dolls(&self->reducer, self->relaxation.scratch,
                                                      self->limit - self->reducer.taken_weight);
    self->report->doll_runs += result != CC_DECLINED;
    return result == CC_DECLINED || (result == CC_SOLVED && reduce(self));
}

static void keep_prices(cc_brancher *self) {
    cc_relax_save(&self->relaxation);
    copy_rows(&self->heap, &self->rows, &self->relaxation.rows, self->reducer.core.ids);
}

/* Work on the reducer's node until it is finished, which gives false, or has become a child. */
static bool expand(cc_brancher *self) {
    cc_reducer *reducer = &self->reducer;
    cc_relaxation *relaxation = &self->relaxation;
    if (!shrink(self)) return false;
    cc_relax_attach(relaxation);
    self->report->nodes++;
    const double goal = goal_of(self), by_degrees = cc_relax_by_degrees(relaxation);
    if (by_degrees > goal) return false;
    if (fix_by_margins(self, goal - by_degrees + relaxation->slack)) return true;
    if (!load_rows(self)) return false;
    const double bound = cc_relax_tighten(relaxation, goal);
    if (bound > goal) return false;
    keep_prices(self);
    if (fix_by_margins(self, goal - bound + relaxation->slack)) return true;

    const double gap = goal - fmax(bound, by_degrees);
    cc_picker_learn(&self->picker, self->latest, gap);
    const int32_t v = cc_pick(&self->picker, relaxation), id = reducer->core.ids[v];
    const bool takes = cc_keep_chance(relaxation->odds + v) < 0.5;
    postpone(self, v, (cc_decision){id, !takes, gap});
    self->latest = (cc_decision){id, takes, gap};
    decide(reducer, v, takes);
    return true;
}

/* The sibling has dealt with the other choice for v, and so for its images. */
static void decide_orbit(cc_brancher *self, int32_t v, bool takes, double siblings_work) {
    const double work = CC_TUNED(&self->heap, orbit_share) * siblings_work;
    int32_t *orbit = self->relaxation.scratch[0], count = 1;
    orbit[0] = v;
    if (!self->instance.connected &&
        work > CC_TUNED(&self->heap, least_orbit_work) * self->reducer.core.edge_count)
        count = cc_find_orbit(&self->reducer, v, work, orbit);
    self->report->orbits += count > 1;
    for (int32_t i = 0; i < count; i++) decide(&self->reducer, orbit[i], takes);
}

/* Go on with the latest pending child. */
static void backtrack(cc_brancher *self) {
    cc_open_node *top = self->stack.items[--self->stack.count], node = *top;
    cc_restore_node(top, &self->reducer, &self->rows);
    cc_free(&self->heap, top);
    self->latest = node.decision;
    if (node.vertex >= 0)
        decide_orbit(self, node.vertex, node.decision.takes, self->control.work - node.work_before);
}

/* Whether the root is finished, by reductions or by matroid parity. */
static bool is_solved_outright(cc_brancher *self) {
    cc_reducer *reducer = &self->reducer;
    if (reducer->infeasible || !reduce(self)) return true;
    const int32_t size = reducer->core.size;
    if (self->instance.connected || size > self->report->draw_limit) return false;
    const cc_handoff_result result =
        cc_hand_to_parity(reducer, &self->random, self->limit - reducer->taken_weight);
    if (result == CC_DECLINED) return false;
    self->report->draws += size;
    if (result == CC_SOLVED) reduce(self);
    return true;
}

/* ---- The search ---- */

/* Reduce the root and cool its relaxation, until it pauses. False if the limit is settled by that.
 */
static bool prepare(cc_brancher *self) {
    cc_relaxation *relaxation = &self->relaxation;
    if (!self->is_linked) {
        cc_reducer_decide(&self->reducer, self->instance.forced, self->instance.fixed);
        cc_rebuild(&self->reducer);
        if (is_solved_outright(self)) return false;
        cc_relax_attach(relaxation);
        self->cooling.best = self->by_degrees = fmax(0, cc_relax_by_degrees(relaxation));
        cc_relax_link(relaxation);
        self->is_linked = true;
    }
    for (;; cc_relax_cool(relaxation, &self->cooling)) {
        const double best = self->cooling.best * relaxation->unit * (1 - 1e-12);
        cc_store_cost(self->report->lower_bound, self->reducer.taken_weight + (cc_cost)ceil(best));
        if (self->cooling.best > goal_of(self)) return false;
        if (self->cooling.done || (self->instance.is_hasty && self->cooling.pass)) break;
        if (self->control.work >= self->pause_at) return true;
    }
    keep_prices(self);
    self->report->grid_like =
        self->cooling.best <
        self->by_degrees + CC_TUNED(&self->heap, grid_like_gain) * self->reducer.core.size;
    postpone(self, -1, NO_DECISION);
    return self->report->is_prepared = true;
}

/* Whether tables of partitions settle the node on the stack. It is not reduced any further, since
 * that could spoil the order. */
static bool tabulate(cc_brancher *self) {
    backtrack(self);
    cc_relax_attach(&self->relaxation);
    if (!load_rows(self) || cc_relax_evaluate(&self->relaxation) > goal_of(self)) return true;
    const cc_handoff_result result = cc_hand_to_partitions(&self->relaxation, self->report,
                                                           self->limit - self->reducer.taken_weight,
                                                           self->pause_at - self->control.work);
    if (result == CC_SOLVED) reduce(self);
    return result != CC_DECLINED;
}

static void search(cc_heap *heap, void *context) {
    cc_brancher *self = context;
    cc_branch_report *report = self->report;
    if (!report->is_prepared) {
        report->finished = !prepare(self);
        return;
    }
    if (report->order) {
        report->finished = tabulate(self);
        return;
    }
    self->picker.grid_like = report->grid_like;
    bool has_node = false;
    for (bool goes_on = self->stack.count; goes_on;) {
        if (!has_node) backtrack(self);
        has_node = expand(self);
        if (!has_node) cc_picker_learn(&self->picker, self->latest, 0);
        goes_on = (has_node || self->stack.count) && !report->improved &&
                  heap->control->work < self->pause_at;
    }
    if (has_node) cc_rebuild(&self->reducer);
    if (has_node && !self->reducer.infeasible) postpone(self, -1, self->latest);
    report->finished = !self->stack.count;
}

/* ---- Entry points ---- */

static void separate_from_main(void *context) {
    cc_brancher *self = context;
    cc_separate_from_main(&self->connectivity, &self->relaxation);
}

static void set_up(cc_heap *heap, void *context) {
    cc_brancher *self = context;
    const int32_t size = self->instance.graph.size;
    cc_reducer_init(&self->reducer, heap, &self->instance.graph, self->instance.rules);
    cc_relax_init(&self->relaxation, &self->reducer, self->instance.unit);
    if (self->instance.connected) {
        cc_connectivity_init(&self->connectivity, &self->reducer);
        self->relaxation.separate_more = separate_from_main;
        self->relaxation.context = self;
        self->relaxation.lonely = self->connectivity.lonely;
    }
    self->numbers = cc_fill(CC_NEW(heap, int32_t, size), size, KEPT);
    self->relaxation.random = cc_random(&self->random);
}

cc_brancher *cc_brancher_new(const cc_control *control, const cc_instance *instance,
                             uint64_t seed) {
    cc_brancher *self = malloc(sizeof *self);
    if (!self) return NULL;
    *self = (cc_brancher){.control = *control, .instance = *instance, .random = seed};
    cc_heap_open(&self->heap, &self->control);
    cc_guard(&self->heap, set_up, self);
    return self;
}

cc_status cc_branch(cc_brancher *self, const uint64_t *limit, double work, cc_branch_report *report,
                    cc_gains *gains, uint8_t *solution) {
    if (self->heap.status) return (cc_status)self->heap.status;
    self->limit = cc_load_cost(limit);
    self->report = report;
    self->relaxation.found = report->rows;
    self->picker = (cc_picker){&self->heap, .gains = gains + 1, .overall = gains};
    self->solution = solution;
    self->pause_at = (self->control.work = report->work) + work;
    report->improved = report->finished = false;
    cc_guard(&self->heap, search, self);
    report->work = self->control.work;
    return (cc_status)self->heap.status;
}

bool cc_branch_within(cc_heap *heap, const cc_instance *instance, uint64_t seed, cc_cost limit,
                      double work, uint8_t *solution) {
    cc_gains *gains = CC_ZEROS(heap, cc_gains, instance->graph.size + 1);
    cc_control control = *heap->control;
    control.memory_limit -= heap->used;
    cc_branch_report report = {.draw_limit = INFINITY};
    cc_brancher *self = cc_brancher_new(&control, instance, seed);
    if (!self) cc_fail(heap, CC_OUT_OF_MEMORY);
    cc_status status = CC_OK;
    for (uint64_t words[2]; !status && !report.finished && report.work < work;
         limit = self->limit) {
        cc_store_cost(words, limit);
        status = cc_branch(self, words, work - report.work, &report, gains, solution);
    }
    cc_brancher_free(self);
    cc_free(heap, gains);
    if (status) cc_fail(heap, status);
    cc_spend(heap, report.work);
    return report.finished;
}

typedef struct {
    cc_brancher *self;
    const char *node;
    size_t bytes;
} arrival;

static void push(cc_heap *heap, void *context) {
    const arrival *new = context;
    CC_PUSH(heap, new->self->stack, memcpy(cc_alloc(heap, new->bytes, 1), new->node, new->bytes));
}

void cc_push_node(cc_brancher *self, const char *node, size_t bytes) {
    cc_guard(&self->heap, push, &(arrival){self, node, bytes});
}

const char *cc_open_node_at(const cc_brancher *self, size_t depth, size_t *bytes) {
    if (depth >= self->stack.count) return NULL;
    *bytes = self->stack.items[depth]->bytes;
    return (const char *)self->stack.items[depth];
}

void cc_brancher_free(cc_brancher *self) {
    cc_heap_close(&self->heap);
    free(self);
}
