/* Cycles through one vertex, the centre. Its spikes are independent vertices with a single edge to
 * it, and their other neighbours are the rim.
 *
 * Let each rim vertex have so many spikes of its own that, beside the centre, keeping it costs as
 * much in spikes as it weighs. Then a solution that keeps the centre may as well take the whole
 * rim, which leaves the spikes as leaves. So the rim gets double edges to the centre, and the
 * spikes lose theirs. The largest such crown is what a maximum matching leaves out of reach of
 * needy vertices. */
#include "forest/rules/rules.h"

enum { NONE, SPIKE, RIM };

typedef struct {
    uint8_t role;
    bool lost;
    int32_t link; /* For a spike, the rim vertex that owns it, or -1. For the rim, its first tie. */
    int32_t need; /* How many more spikes a rim vertex must own. */
    int32_t offer; /* How many spikes it has that are not lost. */
    int32_t seen, via, from;
} place;

typedef struct {
    int32_t spike, next;
} tie;

typedef struct {
    cc_reducer *reducer;
    int32_t centre, clock;
    place *at;
    CC_LIST(int32_t) rim, queue;
    CC_LIST(tie) ties;
} crown;

#define EACH_TIE(self, x, t)                                                                       \
    for (int32_t t = (self)->at[x].link; t >= 0; t = (self)->ties.items[t].next)

static void add_spike(crown *self, int32_t u) {
    cc_reducer *reducer = self->reducer;
    const cc_cost weight = cc_core_weight(reducer, u);
    if (!weight) return;
    self->at[u] = (place){.role = SPIKE, .link = -1};
    CC_EACH_HALF_EDGE(reducer, u, h) {
        const int32_t x = reducer->heads[h];
        if (x < 0 || x == self->centre) continue;
        place *own = self->at + x;
        if (own->role == NONE) {
            CC_PUSH(reducer->heap, self->rim, x);
            *own = (place){.role = RIM, .link = -1};
        }
        /* All paths to the centre but one must be cut, each for at least the lightest spike. */
        const cc_cost own_weight = cc_core_weight(reducer, x);
        const cc_cost cuts = reducer->core.fixed[x] ? CC_INFINITE
                             : own_weight <= weight ? 1
                                                    : (own_weight + weight - 1) / weight;
        const int32_t need = reducer->marks[x] > 1 ? 0
                                                   : (int32_t)CC_MIN(cuts, (cc_cost)INT32_MAX / 2) +
                                                         !reducer->marks[x];
        own->need = CC_MAX(own->need, need);
        own->offer++;
        CC_PUSH(reducer->heap, self->ties, (tie){u, own->link});
        own->link = (int32_t)self->ties.count - 1;
    }
}

/* A rim vertex that cannot be served loses all its spikes, and so may others in turn. */
static void give_up(crown *self, int32_t first) {
    const cc_reducer *reducer = self->reducer;
    self->queue.items[0] = first;
    self->at[first].lost = true;
    for (size_t count = 1; count;) {
        const int32_t x = self->queue.items[--count];
        EACH_TIE(self, x, t) {
            const int32_t u = self->ties.items[t].spike;
            if (self->at[u].lost) continue;
            self->at[u].lost = true;
            CC_EACH_HALF_EDGE(reducer, u, h) {
                const int32_t y = reducer->heads[h];
                if (y < 0 || y == self->centre || self->at[y].lost) continue;
                if (self->at[u].link != y && --self->at[y].offer >= self->at[y].need) continue;
                self->at[self->queue.items[count++] = y].lost = true;
            }
        }
    }
}

/* Find x one more spike, along an alternating path. */
static bool augment(crown *self, int32_t x) {
    place *at = self->at;
    at[self->queue.items[0] = x].seen = ++self->clock;
    for (size_t head = 0, count = 1; head < count; head++) {
        int32_t y = self->queue.items[head];
        EACH_TIE(self, y, t) {
            int32_t u = self->ties.items[t].spike;
            const int32_t owner = at[u].link;
            if (at[u].lost || (owner >= 0 && at[owner].seen == self->clock)) continue;
            if (owner < 0) {
                for (at[u].link = y; y != x; at[u].link = y) u = at[y].via, y = at[y].from;
                return true;
            }
            at[owner].seen = self->clock, at[owner].via = u, at[owner].from = y;
            self->queue.items[count++] = owner;
        }
        cc_spend(self->reducer->heap, 5.0 * at[y].offer);
    }
    return false;
}

static void match(crown *self) {
    const int32_t *rim = self->rim.items, *end = rim + self->rim.count;
    CC_RESERVE(self->reducer->heap, self->queue, self->rim.count);
    for (const int32_t *x = rim; x < end; x++)
        if (!self->at[*x].lost && self->at[*x].offer < self->at[*x].need) give_up(self, *x);
    for (const int32_t *x = rim; x < end; x++)
        for (int32_t owned = 0; owned < self->at[*x].need && !self->at[*x].lost; owned++)
            if (!augment(self, *x)) give_up(self, *x);
}

static void try_centre(crown *self, int32_t centre) {
    cc_reducer *reducer = self->reducer;
    self->centre = centre;
    self->rim.count = self->ties.count = 0;
    cc_mark_neighbours(reducer, centre);
    const int32_t degree = reducer->degrees[centre],
                  most = CC_MAX((int32_t)CC_TUNED(reducer->heap, spike_degree),
                                degree / (int32_t)CC_TUNED(reducer->heap, centre_per_spike));
    for (int32_t largest = 3; largest < 2 * most; largest *= 2)
        CC_EACH_HALF_EDGE(reducer, centre, h) {
            const int32_t u = reducer->heads[h];
            if (u >= 0 && reducer->marks[u] == 1 && self->at[u].role == NONE &&
                cc_is_whole(reducer, u) && reducer->degrees[u] <= CC_MIN(largest, degree - 1))
                add_spike(self, u);
        }
    match(self);
    for (const int32_t *x = self->rim.items; x < self->rim.items + self->rim.count; x++) {
        for (int copies = reducer->marks[*x]; copies < 2 && !self->at[*x].lost; copies++)
            if (self->at[*x].offer) cc_add_edge(reducer, centre, *x);
        self->at[*x].role = NONE;
    }
    cc_clear_marks(reducer, centre);
    CC_EACH_HALF_EDGE(reducer, centre, h) {
        const int32_t u = reducer->heads[h];
        if (u < 0 || self->at[u].role != SPIKE) continue;
        self->at[u].role = NONE;
        if (!self->at[u].lost) cc_remove_edge(reducer, centre, h);
    }
    cc_spend(reducer->heap, 20.0 * (self->ties.count + reducer->degrees[centre]));
}

void cc_rule_crowns(cc_reducer *reducer) {
    cc_heap *heap = reducer->heap;
    crown self = {reducer, .at = CC_ZEROS(heap, place, reducer->core.size)};
    for (int32_t v = 0; cc_goes_on(reducer, v); v++)
        if (reducer->degrees[v] > 3) try_centre(&self, v);
    cc_free(heap, self.at);
    cc_free(heap, self.rim.items);
    cc_free(heap, self.queue.items);
    cc_free(heap, self.ties.items);
}
