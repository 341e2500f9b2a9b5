#include "specs/constrained/window.h"

typedef cc_linked_window window;

static bool is_free(const window *self, int32_t v) {
    return self->places[v] >= 0 && self->places[v] < self->free_count;
}

static void admit(window *self, int32_t v) {
    self->places[v] = (int32_t)self->members.count;
    CC_PUSH(self->heap, self->members, v);
}

/* What an edge does at present, to two vertices that have no other. */
static const cc_linking_outcome *outcome_of(const window *self, int32_t v, const cc_arc *arc) {
    const cc_linked_search *search = self->search;
    const cc_linking *spec = search->spec;
    const int cell =
        spec->units[search->choices[v]] * spec->dead + spec->units[search->choices[arc->to]];
    const cc_linking_outcome *first = spec->outcomes + spec->cells[cell];
    return first +
           (search->edge_costs && first->taken != search->choices[search->size + arc->edge]);
}

/* Each next vertex is at the far end of a random edge that leaves the window. */
static void choose_free(window *self, int32_t centre, int32_t size) {
    self->queue.count = 0;
    CC_PUSH(self->heap, self->queue, centre);
    while (self->queue.count && self->members.count < (size_t)size) {
        int32_t *drawn =
            self->queue.items + cc_random_below(&self->random, (uint32_t)self->queue.count);
        const int32_t v = *drawn;
        *drawn = self->queue.items[--self->queue.count];
        if (self->places[v] != CC_UNSEEN) continue;
        admit(self, v);
        CC_EACH_ARC(self->arcs[v], arc) CC_PUSH(self->heap, self->queue, arc->to);
    }
    cc_spend(self->heap, 10.0 * (double)self->queue.count);
    self->free_count = (int32_t)self->members.count;
}

static void meet(window *self, int32_t u) {
    const cc_linking *spec = self->search->spec;
    int state = spec->firsts[self->search->choices[u]];
    CC_EACH_ARC(self->arcs[u], arc)
        if (!is_free(self, arc->to))
            state = spec->join[state * spec->dead + outcome_of(self, u, arc)->own];
    cc_spend(self->heap, 20 + 8.0 * (double)(self->arcs[u].end - self->arcs[u].first));
    self->states[u] = (uint8_t)state;
    if (!spec->is_quiet[state]) return admit(self, u);
    self->places[u] = CC_QUIET;
    CC_PUSH(self->heap, self->quiet, u);
}

/* Search outwards from all fixed members of these subgraphs at once. A search that is the only one
 * left can meet no other, so the largest component is never explored to its end. */
static void tie(window *self, int subgraphs) {
    const cc_linking *spec = self->search->spec;
    const int32_t count = (int32_t)self->members.count;
    int32_t *leaders = cc_iota(CC_NEW(self->heap, int32_t, count), count);
    int32_t *waiting = CC_ZEROS(self->heap, int32_t, count);
    self->queue.count = 0;
    for (int32_t m = self->free_count; m < count; m++) {
        const int32_t v = self->members.items[m];
        const int own = spec->members[self->search->choices[v]];
        if ((spec->are_apart ? own & subgraphs : own) != subgraphs) continue;
        self->labels[v] = m, waiting[m] = 1;
        CC_PUSH(self->heap, self->queue, v);
    }
    const size_t seeds = self->queue.count;
    for (size_t head = 0, searches = seeds; searches > 1; head++) {
        const int32_t v = self->queue.items[head], own = cc_leader(leaders, self->labels[v]);
        CC_EACH_ARC(self->arcs[v], arc) {
            if (is_free(self, arc->to) || !(outcome_of(self, v, arc)->links & subgraphs)) continue;
            if (self->labels[arc->to] < 0) {
                self->labels[arc->to] = own, waiting[own]++;
                CC_PUSH(self->heap, self->queue, arc->to);
            }
            const int32_t other = cc_leader(leaders, self->labels[arc->to]);
            if (other != own) leaders[other] = own, waiting[own] += waiting[other], searches--;
        }
        searches -= !--waiting[own];
        cc_spend(self->heap, 10 + 8.0 * (double)(self->arcs[v].end - self->arcs[v].first));
    }
    for (int32_t m = self->free_count; m < count; m++) {
        const int32_t own = cc_leader(leaders, m);
        if (own != m)
            CC_PUSH(self->heap, self->edges,
                    (cc_window_edge){{CC_MIN(m, own), CC_MAX(m, own)}, -1, (uint8_t)subgraphs});
    }
    CC_EACH(self->queue, v) self->labels[*v] = -1;
    cc_free(self->heap, leaders), cc_free(self->heap, waiting);
}

void cc_cut_out_window(window *self, int32_t centre, int32_t size) {
    CC_EACH(self->members, v) self->places[*v] = CC_UNSEEN;
    CC_EACH(self->quiet, v) self->places[*v] = CC_UNSEEN;
    self->members.count = self->quiet.count = self->edges.count = 0;
    choose_free(self, centre, size);
    for (int32_t m = 0; m < self->free_count; m++)
        CC_EACH_ARC(self->arcs[self->members.items[m]], arc) {
            if (self->places[arc->to] == CC_UNSEEN) meet(self, arc->to);
            if (self->places[arc->to] > m)
                CC_PUSH(self->heap, self->edges,
                        (cc_window_edge){{m, self->places[arc->to]}, arc->edge});
        }
    for (int subgraphs = 1; subgraphs <= (CC_CONNECTED | CC_ACYCLIC); subgraphs++)
        if (!self->search->spec->are_apart || cc_popcount(subgraphs) == 1) tie(self, subgraphs);
}
