/* A connected solution is a tree that reaches every cycle, as in the group Steiner problem. Direct
 * it away from a root, and let an arc cost what its head weighs. The tree then enters every set of
 * vertices that holds a cycle or a forced vertex, and not the root.
 *
 * Wong's dual ascent charges such sets, one after another, as much as the arcs into them can still
 * pay. The sum is a lower bound. Each set is what reaches one goal along arcs that are paid off. */
#include <math.h>

#include "base/queue.h"
#include "graphs/graph.h"
#include "forest/api.h"

enum { CYCLE_SEARCH = 400 }; /* Vertices among which a short cycle is sought. */

typedef struct {
    cc_heap *heap;
    const cc_graph *graph;
    const uint8_t *forced;
    CC_LIST(int32_t) members, starts; /* Of the goals. */
    cc_cost *unpaid; /* Per entry of a list of neighbours, of the arc from that neighbour. */
    bool *is_root;
    int32_t *queue, *parents;
    int64_t *cut, *stamps, stamp;
} ascent;

static void end_goal(ascent *self) {
    CC_PUSH(self->heap, self->starts, (int32_t)self->members.count);
}

/* A shortest cycle through the edge uv. Its other edges are counted in `covered`. */
static void add_cycle(ascent *self, int32_t u, int64_t edge, uint8_t *covered) {
    const cc_graph *graph = self->graph;
    const int32_t v = graph->neighbours[edge];
    int32_t count = 0, read = 0;
    self->stamps[self->queue[count++] = u] = ++self->stamp;
    for (int32_t head = 0; head < count && count < CYCLE_SEARCH && self->stamps[v] != self->stamp;
         head++) {
        const int32_t x = self->queue[head];
        for (int64_t e = graph->starts[x]; e < graph->starts[x + 1] && count < CYCLE_SEARCH;
             e++, read++) {
            const int32_t y = graph->neighbours[e];
            if (e == edge || self->forced[y] || self->stamps[y] == self->stamp) continue;
            self->stamps[self->queue[count++] = y] = self->stamp;
            self->parents[y] = x, self->cut[y] = e;
        }
    }
    cc_spend(self->heap, 20 + 4.0 * read);
    if (self->stamps[v] != self->stamp) return;
    for (int32_t x = v; x != u; x = self->parents[x]) {
        CC_PUSH(self->heap, self->members, x);
        covered[self->cut[x]] = true;
    }
    CC_PUSH(self->heap, self->members, u);
    end_goal(self);
}

static void find_goals(ascent *self) {
    const cc_graph *graph = self->graph;
    uint8_t *covered = CC_ZEROS(self->heap, uint8_t, graph->starts[graph->size]);
    end_goal(self);
    for (int32_t v = graph->size; v--;)
        if (self->forced[v]) CC_PUSH(self->heap, self->members, v), end_goal(self);
    for (int32_t v = 0; v < graph->size; v++)
        for (int64_t e = graph->starts[v]; e < graph->starts[v + 1]; e++)
            if (!self->forced[v] && !self->forced[graph->neighbours[e]] && !covered[e] &&
                graph->neighbours[e] > v)
                add_cycle(self, v, e, covered);
}

/* List the arcs into the goal's set, and return their number: 0 if the root reaches it. */
static size_t find_cut(ascent *self, int32_t goal) {
    const cc_graph *graph = self->graph;
    int32_t count = 0;
    size_t arcs = 0, left = 0;
    self->stamp++;
    for (int32_t i = self->starts.items[goal]; i < self->starts.items[goal + 1]; i++)
        self->stamps[self->queue[count++] = self->members.items[i]] = self->stamp;
    for (int32_t head = 0; head < count; head++) {
        const int32_t v = self->queue[head];
        if (self->is_root[v]) {
            cc_spend(self->heap, 20.0 * count);
            return 0;
        }
        for (int64_t e = graph->starts[v]; e < graph->starts[v + 1]; e++) {
            const int32_t u = graph->neighbours[e];
            if (self->stamps[u] == self->stamp) continue;
            if (self->unpaid[e])
                self->cut[arcs++] = e;
            else
                self->stamps[self->queue[count++] = u] = self->stamp;
        }
    }
    for (size_t i = 0; i < arcs; i++)
        if (self->stamps[graph->neighbours[self->cut[i]]] != self->stamp)
            self->cut[left++] = self->cut[i];
    cc_spend(self->heap, 20.0 * count + 5.0 * arcs);
    return left;
}

static void ascend(cc_heap *heap, const cc_graph *graph, const uint8_t *forced, uint64_t *bound) {
    const size_t size = graph->size, arcs = graph->starts[size];
    ascent self = {heap,
                   graph,
                   forced,
                   .unpaid = CC_NEW(heap, cc_cost, arcs),
                   .is_root = CC_ZEROS(heap, bool, size),
                   .queue = CC_NEW(heap, int32_t, size),
                   .parents = CC_NEW(heap, int32_t, size),
                   .cut = CC_NEW(heap, int64_t, arcs + size),
                   .stamps = CC_ZEROS(heap, int64_t, size)};
    cc_cost total = 0;
    for (int32_t v = 0; v < graph->size; v++) {
        total += forced[v] * cc_weight(graph, v);
        for (int64_t e = graph->starts[v]; e < graph->starts[v + 1]; e++)
            self.unpaid[e] = !forced[v] * cc_weight(graph, v);
    }
    find_goals(&self);
    const int32_t goals = (int32_t)self.starts.count - 1;
    for (int32_t i = 0; goals && i < self.starts.items[1]; i++)
        self.is_root[self.members.items[i]] = true;
    cc_queue queue = {0};
    for (int32_t goal = 1; goal < goals; goal++) cc_queue_push(heap, &queue, (cc_entry){0, goal});
    while (queue.count) {
        const cc_entry next = cc_queue_pop(&queue);
        const size_t count = find_cut(&self, next.vertex);
        if (!count) continue;
        if (count <= next.score + next.score / 4) {
            cc_cost least = CC_INFINITE;
            for (size_t i = 0; i < count; i++) least = CC_MIN(least, self.unpaid[self.cut[i]]);
            for (size_t i = 0; i < count; i++) self.unpaid[self.cut[i]] -= least;
            cc_store_cost(bound, total += least);
        }
        cc_queue_push(heap, &queue, (cc_entry){count, next.vertex});
    }
}

cc_status cc_ascend(cc_control *control, const cc_graph *graph, const uint8_t *forced,
                    uint64_t *bound) {
    return CC_WITH_HEAP(control, ascend(heap, graph, forced, bound));
}
