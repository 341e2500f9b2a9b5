/* The relaxation's constraints, and the evaluation of their prices. A fault here could make a
 * bound wrong, so it is kept apart from the search for good prices. */
#include "forest/relaxation/relaxation.h"

#include <float.h>
#include <math.h>

#include "graphs/degree_bound.h"

void cc_relax_init(cc_relaxation *self, cc_reducer *reducer, double unit) {
    cc_heap *heap = reducer->heap;
    const size_t size = reducer->core.size;
    *self = (cc_relaxation){.reducer = reducer,
                            .unit = unit,
                            .weights = CC_NEW(heap, double, size),
                            .anchored = CC_NEW(heap, bool, size),
                            .odds = CC_NEW(heap, cc_odds, size),
                            .margins = CC_NEW(heap, double, size),
                            .pointed = CC_NEW(heap, double, size)};
    for (int i = 0; i < 3; i++) self->scratch[i] = CC_NEW(heap, int32_t, size);
}

void cc_relax_attach(cc_relaxation *self) {
    const cc_reducer *reducer = self->reducer;
    self->root = -1;
    for (int32_t v = 0; v < reducer->core.size; v++) {
        const bool fixed = reducer->core.fixed[v];
        self->weights[v] = fixed ? INFINITY : (double)cc_core_weight(reducer, v) / self->unit;
        self->anchored[v] = false;
        if (fixed && (self->root < 0 || reducer->degrees[v] > reducer->degrees[self->root]))
            self->root = v;
    }
}

static int32_t *cell_of(const cc_relaxation *self, int32_t u, int32_t v) {
    const int32_t low = CC_MIN(u, v), high = CC_MAX(u, v);
    const size_t mask = self->cells.count - 1;
    for (size_t i = ((uint64_t)low << 32 | high) * 0x9e3779b97f4a7c15 >> 33;; i++) {
        int32_t *cell = self->cells.items + (i & mask);
        if (*cell < 0) return cell;
        const int32_t *ends = self->links.items[*cell].ends;
        if (ends[0] == low && ends[1] == high) return cell;
    }
}

int32_t cc_find_link(const cc_relaxation *self, int32_t u, int32_t v) {
    return *cell_of(self, u, v);
}

void cc_relax_link(cc_relaxation *self) {
    /* A stride keeps successive links apart, so that their divisions overlap. */
    enum { STRIDE = 31, STRETCH = 64 * STRIDE };
    const cc_core *core = &self->reducer->core;
    cc_heap *heap = self->reducer->heap;
    const size_t most = core->edge_count + 1;
    self->cells.count = (size_t)4 << (63 - __builtin_clzll(most));
    CC_RESERVE(heap, self->cells, self->cells.count);
    CC_RESERVE(heap, self->links, most);
    CC_RESERVE(heap, self->earnings, most);
    CC_RESERVE(heap, self->doubled, most);
    cc_fill(self->cells.items, self->cells.count, -1);
    self->links.count = self->rows.rows.count = self->rows.numbers.count = 0;
    for (int32_t start = 0; start < core->edge_count; start += STRETCH)
        for (int32_t first = start; first < start + STRIDE; first++)
            for (int32_t e = first; e < CC_MIN(start + STRETCH, core->edge_count); e += STRIDE) {
                const cc_edge edge = core->edges[e];
                if (edge.u == self->root || edge.v == self->root) {
                    self->anchored[edge.u] = self->anchored[edge.v] = true;
                    continue;
                }
                int32_t *cell = cell_of(self, edge.u, edge.v);
                const bool again = *cell >= 0;
                if (!again)
                    self->links.items[ *cell = (int32_t)self->links.count++] =
                        (cc_link){.ends = {CC_MIN(edge.u, edge.v), CC_MAX(edge.u, edge.v)}};
                self->links.items[*cell].price += edge.price;
                self->doubled.items[*cell] = again;
            }
    cc_spend(heap, 15.0 * core->edge_count);
}

void cc_relax_save(cc_relaxation *self) {
    cc_reducer *reducer = self->reducer;
    int32_t *next = self->scratch[0];
    for (int32_t v = 0; v < reducer->core.size; v++) next[v] = reducer->starts[v];
    for (cc_edge *edge = reducer->core.edges; edge < reducer->core.edges + reducer->core.edge_count;
         edge++) {
        const int32_t link = cc_find_link(self, edge->u, edge->v);
        if (link >= 0)
            edge->price = self->links.items[link].price / (1 + self->doubled.items[link]);
        reducer->prices[next[edge->u]++] = reducer->prices[next[edge->v]++] = edge->price;
    }
}

bool cc_relax_add_row(cc_relaxation *self, cc_row_kind kind, const int32_t *members, int32_t count,
                      int32_t room, float price) {
    cc_heap *heap = self->reducer->heap;
    const size_t start = self->rows.numbers.count,
                 pairs = kind == CC_CLIQUE ? count * count / 2 : count;
    CC_RESERVE(heap, self->rows.numbers, start + count + pairs);
    if (start + count + pairs > INT32_MAX) return false;
    int32_t *numbers = self->rows.numbers.items + start, length = count;
    for (int32_t i = 0; i < count; i++) {
        numbers[i] = members[i];
        const int32_t partners = kind == CC_CLIQUE ? i : kind == CC_ODD_CYCLE;
        for (int32_t back = 1; back <= partners; back++) {
            const int32_t link =
                cc_find_link(self, members[i], members[i < back ? count - 1 : i - back]);
            if (link < 0) return false;
            if (!self->doubled.items[link]) numbers[length++] = link;
        }
    }
    self->rows.numbers.count += length;
    CC_PUSH(heap, self->rows.rows,
            (cc_row){(int32_t)start, count, length - count, room, kind, price, 1});
    return true;
}

/* Set what taking each vertex costs and what its pointing earns, and return the rest of the bound.
 * If some vertices are absent, their rows count them as taken. */
static inline double charge(cc_relaxation *self, const uint8_t *absent, double *taking,
                            double *pointing) {
    const int32_t size = self->reducer->core.size;
    double constant = 0, charged = 0, *earnings = self->earnings.items;
    for (int32_t v = 0; v < size; v++) taking[v] = self->weights[v], pointing[v] = 0;
    for (size_t l = 0; l < self->links.count; l++) earnings[l] = self->links.items[l].price;
    CC_EACH(self->rows.rows, row) {
        const int32_t *numbers = self->rows.numbers.items + row->start;
        int32_t count = row->count;
        for (int32_t i = 0; absent && i < row->count; i++) count -= absent[numbers[i]];
        if (count < row->count && (count <= row->room || row->kind == CC_ODD_CYCLE)) continue;
        for (int32_t i = 0; i < row->count; i++) taking[numbers[i]] -= row->price;
        for (int32_t i = 0; i < row->link_count; i++)
            earnings[numbers[row->count + i]] += row->price;
        if (row->kind == CC_IMPLIED) taking[numbers[0]] += 2.0 * row->price;
        constant += (double)row->price * (count - row->room - (row->kind == CC_IMPLIED));
        charged += (double)row->price * (row->count + 2);
    }
    for (size_t l = 0; l < self->links.count; l++) {
        const cc_link *link = self->links.items + l;
        if (absent && absent[link->ends[0]] | absent[link->ends[1]]) continue;
        const double earning = self->doubled.items[l] ? 0 : earnings[l];
        constant += link->price;
        for (int i = 0; i < 2; i++) {
            taking[link->ends[i]] -= link->price;
            pointing[link->ends[i]] = CC_MAX(pointing[link->ends[i]], earning);
        }
    }
    for (int32_t v = 0; v < size; v++) pointing[v] *= !self->anchored[v];
    const double terms = 2.0 * self->links.count + self->rows.numbers.count + size;
    if (!absent) self->slack = 4 * DBL_EPSILON * terms * (charged + 4 * constant + 1);
    return constant;
}

static double evaluation_work(const cc_relaxation *self) {
    return 4.0 * self->links.count + 2.0 * (self->rows.numbers.count + self->reducer->core.size);
}

double cc_relax_evaluate(cc_relaxation *self) {
    double *margins = self->margins, *pointed = self->pointed,
           bound = charge(self, NULL, margins, pointed);
    for (int32_t v = 0; v < self->reducer->core.size; v++) {
        bound += CC_MIN(margins[v], -pointed[v]);
        margins[v] += pointed[v];
    }
    cc_spend(self->reducer->heap, evaluation_work(self));
    return bound - self->slack;
}

/* The slack of the whole covers that of any part, and the sums over the bags that are added. */
static void evaluate(void *context, const uint8_t *absent, cc_dual_bound *out) {
    cc_relaxation *self = context;
    out->constant =
        (charge(self, absent, out->taking, out->pointing) - 16 * self->slack) * self->unit;
    for (int32_t v = 0; v < self->reducer->core.size; v++)
        out->taking[v] *= self->unit, out->pointing[v] *= self->unit;
}

cc_dual cc_relax_dual(cc_relaxation *self) {
    return (cc_dual){evaluate, self, 2 * evaluation_work(self),
                     self->root < 0 ? NULL : self->anchored};
}

/* In a connected solution, a vertex without a taken neighbour gains one less, since it shares an
 * edge with its parent. While nothing is taken, one such vertex has no parent. */
double cc_relax_by_degrees(cc_relaxation *self) {
    const cc_reducer *reducer = self->reducer;
    const cc_core *core = &reducer->core;
    int32_t *gains = self->scratch[1];
    for (int32_t v = 0; v < core->size; v++)
        gains[v] = reducer->degrees[v] - 1 - (self->lonely && self->lonely[core->ids[v]]);
    const int64_t needed =
        (int64_t)core->edge_count - core->size + 1 - (self->lonely && !reducer->taken_count);
    cc_spend(reducer->heap, 15.0 * core->size);
    return cc_knapsack_bound(&(cc_knapsack){core->size, self->weights, gains}, needed,
                             self->margins, &self->slack, self->scratch[0], &self->random);
}
