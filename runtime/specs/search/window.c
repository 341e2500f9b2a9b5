#include "specs/search/window.h"

#include <math.h>

/* Costs become whole numbers up to this, so that sums of hundreds fit in an entry. */
static const double RESOLUTION = 1 << 21;

typedef struct {
    int32_t first_child, next_sibling;
    int slot;
} branch;

/* Members are numbered from the window's first. */
typedef struct {
    cc_heap *heap;
    const cc_growth *growth;
    const cc_assignment *assignment;
    const cc_member *members;
    int32_t first, count;
    double heat;
    uint64_t random;

    uint8_t *allowed, *starts;
    CC_LIST(double) costs; /* [member][choice], then [edge][spared, taken]. */
    branch *tree;
    CC_LIST(cc_instruction) program;
    CC_LIST(int32_t) edges; /* In the order of the program. */
} writer;

static double noise(writer *self) {
    return self->heat * self->assignment->noise[cc_random(&self->random) % CC_NOISE_VALUES];
}

/* The number of the one outcome that a settled neighbour allows under v's choice c, or -1. */
static int settled_outcome(const cc_assignment *self, int32_t v, const cc_arc *arc, int state,
                           int c) {
    const cc_local_spec *spec = self->spec;
    const int d = self->given.choices[arc->to];
    for (int i = 0; i < spec->outcome_counts[c][d]; i++)
        if (spec->join[state][cc_outcome_at(spec, v, arc, c, d, i).other] == state) return i;
    return -1;
}

/* The edges to vertices outside go into a free member's start states and costs. */
static void write_choices(writer *self, int32_t m) {
    const cc_assignment *assignment = self->assignment;
    const cc_local_spec *spec = assignment->spec;
    const cc_assigned *given = &assignment->given;
    const int32_t v = self->members[m].vertex;
    uint8_t *starts = self->starts + m * spec->choice_count, *allowed = self->allowed + m;
    double *costs = self->costs.items + m * spec->choice_count;
    for (int c = 0; c < spec->choice_count; c++)
        costs[c] = 0, starts[c] = cc_starts_of(&given->instance, v)[c];
    if (!self->members[m].is_free) {
        *allowed = 1 << given->choices[v];
        starts[given->choices[v]] = (uint8_t)cc_state_of(assignment, v);
        return;
    }
    *allowed = given->instance.allowed[v];
    CC_EACH_BIT(*allowed, c)
    costs[c] = given->costs[(size_t)v * spec->choice_count + c] + noise(self);
    CC_EACH_ARC(assignment->arcs[v], arc) {
        if (self->growth->places[arc->to] >= 0) continue;
        const int state = cc_state_of(assignment, arc->to);
        CC_EACH_BIT(*allowed, c) {
            const int i = settled_outcome(assignment, v, arc, state, c);
            const cc_outcome outcome =
                cc_outcome_at(spec, v, arc, c, given->choices[arc->to], CC_MAX(i, 0));
            if (i < 0 || spec->join[starts[c]][outcome.own] == spec->dead) {
                *allowed &= ~(1 << c);
                continue;
            }
            starts[c] = spec->join[starts[c]][outcome.own];
            costs[c] += cc_edge_paid(assignment, arc->edge, outcome.taken);
        }
    }
    double least = INFINITY;
    CC_EACH_BIT(*allowed, c) least = fmin(least, costs[c]);
    for (int c = 0; c < spec->choice_count; c++)
        costs[c] = *allowed >> c & 1 ? costs[c] - least : 0;
}

/* ---- The program ---- */

static void emit(writer *self, cc_opcode code, int slot, int other, int32_t m) {
    CC_PUSH(self->heap, self->program, (cc_instruction){code, slot, other, m});
}

static void open_once(writer *self, int32_t m, uint64_t *slots) {
    if (!(*slots >> self->tree[m].slot & 1)) emit(self, CC_OPEN, self->tree[m].slot, 0, m);
    *slots |= (uint64_t)1 << self->tree[m].slot;
}

static void write_edge_costs(writer *self, int32_t edge) {
    const cc_assignment *assignment = self->assignment;
    CC_PUSH(self->heap, self->edges, edge);
    if (!assignment->given.edge_costs) return;
    const double extra = cc_edge_paid(assignment, edge, true) -
                         cc_edge_paid(assignment, edge, false) +
                         (assignment->spec->most_outcomes > 1 ? noise(self) - noise(self) : 0);
    CC_PUSH(self->heap, self->costs, fmax(-extra, 0));
    CC_PUSH(self->heap, self->costs, fmax(extra, 0));
}

/* Eliminate a member after all below it. Returns the slots of the table that is left. */
static uint64_t write_subtree(writer *self, int32_t m) {
    const branch *own = self->tree + m;
    const cc_link *links = self->growth->links.items;
    uint64_t slots = 0;
    if (own->first_child < 0) emit(self, CC_START, 0, 0, 0);
    for (int32_t child = own->first_child; child >= 0; child = self->tree[child].next_sibling) {
        slots |= write_subtree(self, child);
        if (child != own->first_child) emit(self, CC_UNION, 0, 0, 0);
    }
    open_once(self, m, &slots);
    for (int32_t i = self->members[m].last_link; i >= 0; i = links[i].previous)
        open_once(self, links[i].earlier - self->first, &slots);
    for (int32_t i = self->members[m].last_link; i >= 0; i = links[i].previous) {
        const int32_t other = links[i].earlier - self->first;
        emit(self, CC_EDGE, own->slot, self->tree[other].slot, other);
        write_edge_costs(self, links[i].edge);
    }
    emit(self, CC_LEAVE, own->slot, 0, m);
    return slots & ~((uint64_t)1 << own->slot);
}

static void write_program(writer *self) {
    self->tree = CC_NEW(self->heap, branch, self->count);
    for (int32_t m = 0; m < self->count; m++) {
        uint64_t used = 0;
        int32_t parent = 0; /* Any member will do for one without a scope. */
        for (int i = 0; i < self->members[m].scope_size; i++) {
            const int32_t earlier = self->members[m].scope[i] - self->first;
            used |= (uint64_t)1 << self->tree[earlier].slot;
            parent = CC_MAX(parent, earlier);
        }
        self->tree[m] =
            (branch){-1, m ? self->tree[parent].first_child : -1, __builtin_ctzll(~used)};
        if (m) self->tree[parent].first_child = m;
    }
    write_subtree(self, 0);
}

static uint64_t *rounded_costs(const writer *self) {
    double dearest = 0;
    CC_EACH(self->costs, cost) dearest = fmax(dearest, *cost);
    uint64_t *words = CC_ZEROS(self->heap, uint64_t, 2 * self->costs.count);
    for (size_t i = 0; dearest && i < self->costs.count; i++)
        words[2 * i] = (uint64_t)(self->costs.items[i] / dearest * RESOLUTION + 0.5);
    return words;
}

/* ---- The answer ---- */

static void apply(const writer *self, const uint8_t *answer) {
    const cc_assignment *assignment = self->assignment;
    const cc_local_spec *spec = assignment->spec;
    const cc_assigned *given = &assignment->given;
    for (int32_t m = 0; m < self->count; m++) given->choices[self->members[m].vertex] = answer[m];
    if (spec->most_outcomes < 2) return;
    for (int32_t m = 0; m < self->count; m++) {
        const int32_t v = self->members[m].vertex;
        if (!self->members[m].is_free) continue;
        CC_EACH_ARC(assignment->arcs[v], arc) {
            if (self->growth->places[arc->to] >= 0) continue;
            const int state = cc_state_of(assignment, arc->to);
            given->outcomes[arc->edge] =
                (uint8_t)settled_outcome(assignment, v, arc, state, answer[m]);
        }
    }
    for (size_t i = 0; i < self->edges.count; i++) {
        const int32_t *ends = given->instance.ends + 2 * (size_t)self->edges.items[i];
        const cc_outcome *cell = spec->outcomes[given->choices[ends[0]]][given->choices[ends[1]]];
        given->outcomes[self->edges.items[i]] = cell->taken != answer[self->count + i];
    }
}

static void solve(cc_heap *heap, const cc_growth *growth, const cc_window_search *search,
                  double heat, cc_window *window) {
    const int32_t count = window->end - window->first;
    const int choice_count = growth->assignment->spec->choice_count;
    const size_t cells = (size_t)count * choice_count;
    writer self = {heap,
                   growth,
                   growth->assignment,
                   growth->members.items + window->first,
                   window->first,
                   count,
                   heat,
                   window->seed,
                   CC_NEW(heap, uint8_t, count),
                   CC_NEW(heap, uint8_t, cells)};
    CC_RESERVE(heap, self.costs, cells);
    self.costs.count = cells;
    for (int32_t m = 0; m < count; m++) write_choices(&self, m);
    write_program(&self);

    const uint64_t *words = rounded_costs(&self);
    cc_dense_problem problem = *search->tables;
    problem.program = self.program.items, problem.length = self.program.count;
    problem.allowed = self.allowed, problem.starts = self.starts;
    problem.costs =
        (cc_costs){words, self.costs.count > cells ? words + 2 * cells : NULL, count, choice_count};
    uint8_t *answer = CC_ZEROS(heap, uint8_t, count + self.edges.count);
    /* A window whose tables overflow or do not fit stays as it is. */
    if (cc_run_dense(heap->control, &problem, search->kernels, &(cc_dense_answer){0}, answer) ==
        CC_OK)
        apply(&self, answer);
}

void cc_solve_window(const cc_growth *growth, const cc_window_search *search, double heat,
                     cc_window *window) {
    CC_WITH_HEAP(&window->control, solve(heap, growth, search, heat, window));
}
