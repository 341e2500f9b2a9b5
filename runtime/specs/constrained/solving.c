#include "specs/constrained/solving.h"

#include <math.h>
#include <stdlib.h>

#include "decompose/order.h"
#include "tables/partitions/partitions.h"

/* Costs become whole numbers up to this. */
static const double RESOLUTION = 0x1p40;

typedef struct {
    cc_heap *heap;
    cc_linked_window *window;
    const cc_linked_search *search;
    int32_t count;
    uint8_t *allowed, *starts;
    double *costs;                /* [member][choice], then [edge][spared, taken]. */
    const cc_window_edge **edges; /* In the order of the program. */
} writer;

/* ---- The program ---- */

static int by_ends(const void *a, const void *b) {
    const cc_window_edge *x = a, *y = b;
    for (int i = 0; i < 2; i++)
        if (x->ends[i] != y->ends[i]) return x->ends[i] - y->ends[i];
    return x->number != y->number ? x->number - y->number : x->tie - y->tie;
}

static cc_graph graph_of(cc_heap *heap, const cc_arcs *arcs, int32_t size, size_t edge_count) {
    int64_t *starts = CC_ZEROS(heap, int64_t, size + 1);
    int32_t *neighbours = CC_NEW(heap, int32_t, 2 * edge_count);
    for (int32_t m = 0; m < size; m++) {
        starts[m + 1] = starts[m];
        CC_EACH_ARC(arcs[m], arc) neighbours[starts[m + 1]++] = arc->to;
    }
    return (cc_graph){size, starts, neighbours};
}

static cc_instructions write_program(writer *self) {
    cc_heap *heap = self->heap;
    cc_window_edge *edges = self->window->edges.items;
    const size_t count = self->window->edges.count;
    if (count) qsort(edges, count, sizeof *edges, by_ends);
    int32_t *ends = CC_NEW(heap, int32_t, 2 * count), *order = CC_NEW(heap, int32_t, self->count);
    for (size_t i = 0; i < 2 * count; i++) ends[i] = edges[i / 2].ends[i % 2];
    const cc_arcs *arcs = cc_incidence(heap, self->count, ends, (int32_t)count);
    const cc_graph graph = graph_of(heap, arcs, self->count, count);
    cc_greedy_order(heap, &graph, CC_LEAST_FILL, self->window->random, CC_PLACES, order);
    const cc_tree tree = cc_tree_of(heap, &graph, order);
    for (int32_t m = 0; m < self->count; m++)
        if (tree.nodes[m].size >= CC_PLACES) cc_fail(heap, CC_TOO_WIDE);
    const cc_instructions program = cc_compile_order(heap, &graph, order);

    /* An edge is added just before one of its ends leaves. */
    bool *is_listed = CC_ZEROS(heap, bool, count);
    self->edges = CC_NEW(heap, const cc_window_edge *, count);
    int32_t leaving = 0, next = (int32_t)count;
    for (const cc_instruction *op = program.items + program.count; op-- > program.items + 1;) {
        if (op->code == CC_LEAVE) leaving = op->vertex;
        if (op->code != CC_EDGE) continue;
        const cc_arc *arc = arcs[leaving].first;
        while (arc->to != op->vertex || is_listed[arc->edge]) arc++;
        is_listed[arc->edge] = true, self->edges[--next] = edges + arc->edge;
    }
    return program;
}

/* ---- The choices ---- */

static double noise(writer *self) {
    return self->window->heat * cc_random_unit(&self->window->random);
}

static double edge_cost(const cc_linked_search *search, int32_t edge, bool takes) {
    return search->edge_costs ? search->edge_costs[2 * (size_t)edge + takes] : 0;
}

/* The one outcome that a quiet neighbour allows under a choice, if any. */
static const cc_linking_outcome *quiet_outcome(const writer *self, int32_t u, int choice) {
    const cc_linking *spec = self->search->spec;
    const int32_t *cell = spec->cells + self->window->states[u] * spec->dead + spec->units[choice];
    return cell[0] < cell[1] ? spec->outcomes + cell[0] : NULL;
}

/* The edges to quiet neighbours go into a free member's start state and cost. */
static bool write_choice(writer *self, int32_t m, int c) {
    const cc_linked_search *search = self->search;
    const cc_linking *spec = search->spec;
    const int32_t v = self->window->members.items[m];
    uint8_t *start = self->starts + m * search->choice_count + c;
    double *cost = self->costs + m * search->choice_count + c;
    if (m >= self->window->free_count)
        return *start = self->window->states[v], c == search->choices[v];
    *start = spec->firsts[c],
    *cost = search->costs[(size_t)v * search->choice_count + c] + noise(self);
    CC_EACH_ARC(self->window->arcs[v], arc) {
        if (self->window->places[arc->to] != CC_QUIET) continue;
        const cc_linking_outcome *outcome = quiet_outcome(self, arc->to, c);
        if (!outcome || (*start = spec->join[*start * spec->dead + outcome->other]) == spec->dead)
            return false;
        *cost += edge_cost(search, arc->edge, outcome->taken);
    }
    return true;
}

/* The choices of the connected subgraph, if it has vertices, and none of them is a member. */
static unsigned out_of_reach(const writer *self) {
    unsigned choices = 0;
    int32_t count = 0;
    for (int c = 0; c < self->search->choice_count; c++)
        if (self->search->spec->members[c] & CC_CONNECTED)
            choices |= 1u << c, count += self->window->counts[c];
    CC_EACH(self->window->members, v) count *= !(choices >> self->search->choices[*v] & 1);
    return count ? choices : 0;
}

static cc_quota *quotas_within(const writer *self) {
    const cc_linked_search *search = self->search;
    cc_quota *quotas = CC_NEW(self->heap, cc_quota, search->quota_count);
    for (int i = 0; i < search->quota_count; i++) {
        cc_quota own = search->quotas[i];
        CC_EACH_BIT(own.choices, c) own.most -= self->window->counts[c];
        CC_EACH(self->window->members, v) own.most += own.choices >> search->choices[*v] & 1;
        quotas[i] = own.most < self->count ? own : (cc_quota){0, 0};
    }
    return quotas;
}

/* The present solution is the limit. */
static void write_costs(writer *self, cc_partition_problem *problem) {
    const cc_linked_search *search = self->search;
    const size_t cells = (size_t)self->count * search->choice_count;
    const size_t edges = search->edge_costs ? self->window->edges.count : 0,
                 all = cells + 2 * edges;
    for (size_t i = 0; i < 2 * edges; i++)
        if (!self->edges[i / 2]->tie)
            self->costs[cells + i] =
                edge_cost(search, self->edges[i / 2]->number, i % 2) + noise(self);
    double dearest = 0;
    for (size_t i = 0; i < all; i++) dearest = fmax(dearest, self->costs[i]);
    uint64_t *words = CC_ZEROS(self->heap, uint64_t, 2 * all);
    for (size_t i = 0; dearest && i < all; i++)
        words[2 * i] = (uint64_t)(self->costs[i] / dearest * RESOLUTION);
    cc_cost present = 0;
    for (int32_t m = 0; m < self->count; m++)
        present +=
            words[2 * (m * search->choice_count + search->choices[self->window->members.items[m]])];
    for (size_t i = 0; i < edges; i++)
        if (!self->edges[i]->tie)
            present +=
                words[2 * (cells + 2 * i + search->choices[search->size + self->edges[i]->number])];
    problem->costs =
        (cc_costs){words, edges ? words + 2 * cells : NULL, self->count, search->choice_count};
    cc_store_cost(problem->limit, present);
}

/* ---- The answer ---- */

static void apply(const writer *self, const uint8_t *answer) {
    cc_linked_window *window = self->window;
    uint8_t *choices = self->search->choices, *sides = choices + self->search->size;
    for (int32_t m = 0; m < window->free_count; m++) {
        const int32_t v = window->members.items[m];
        window->counts[choices[v]]--, window->counts[choices[v] = answer[m]]++;
        CC_EACH_ARC(window->arcs[v], arc)
            if (self->search->edge_costs && window->places[arc->to] == CC_QUIET)
                sides[arc->edge] = quiet_outcome(self, arc->to, answer[m])->taken;
    }
    for (size_t i = 0; self->search->edge_costs && i < window->edges.count; i++)
        if (!self->edges[i]->tie) sides[self->edges[i]->number] = answer[self->count + i];
}

void cc_solve_linked_window(cc_heap *heap, cc_linked_window *window) {
    const cc_linked_search *search = window->search;
    const size_t count = window->members.count, edges = window->edges.count,
                 cells = count * search->choice_count;
    writer self = {heap,
                   window,
                   search,
                   (int32_t)count,
                   CC_ZEROS(heap, uint8_t, count),
                   CC_ZEROS(heap, uint8_t, cells),
                   CC_ZEROS(heap, double, cells + 2 * edges)};
    const cc_instructions program = write_program(&self);
    const unsigned excluded = out_of_reach(&self);
    for (int32_t m = 0; m < self.count; m++)
        CC_EACH_BIT(search->allowed[window->members.items[m]] & ~excluded, c)
            self.allowed[m] |= write_choice(&self, m, (int)c) << c;
    uint8_t *ties = CC_NEW(heap, uint8_t, edges), *answer = CC_ZEROS(heap, uint8_t, count + edges);
    for (size_t i = 0; i < edges; i++) ties[i] = self.edges[i]->tie;
    cc_partition_problem problem = {search->spec,
                                    program.items,
                                    program.count,
                                    self.allowed,
                                    self.starts,
                                    ties,
                                    .quotas = quotas_within(&self),
                                    search->quota_count};
    write_costs(&self, &problem);
    if (!cc_inquire(heap, &problem, NULL, &(cc_inquiry){CC_CHEAPEST, answer}))
        cc_fail(heap, CC_UNEXPLAINED);
    apply(&self, answer);
}
