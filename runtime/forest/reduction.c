/* The loop over the rules, and its entry point from Python. Each rule reads the whole core, so
 * the loop decides which are worth running again. */
#include "forest/reduction.h"

#include <stdlib.h>

#include "forest/api.h"
#include "forest/rules/rules.h"

#define DESCRIBE(name) {#name, cc_rule_##name},
static const struct {
    const char *name;
    void (*apply)(cc_reducer *self);
} RULES[] = {CC_EACH_RULE(DESCRIBE)};

const char *cc_rule_name(int rule) {
    return rule < CC_RULE_COUNT ? RULES[rule].name : NULL;
}

static void settle(cc_reducer *self) {
    cc_drain(self);
    if (self->changes) cc_rebuild(self);
}

static bool is_hurried(const cc_reducer *self) {
    return self->is_hasty && self->core.edge_count > CC_TUNED(self->heap, early_from);
}

/* A rule rests once it yields too little, until the others have changed the graph enough. */
void cc_reduce_core(cc_reducer *self) {
    int64_t progress = 0, rests_until[CC_RULE_COUNT] = {0};
    settle(self);
    for (int round = 0, awake = 1; awake && !self->infeasible; round++) {
        const int32_t large =
            CC_MAX(self->core.size - (int32_t)CC_TUNED(self->heap, small_core), 0);
        const int32_t enough =
            (round < CC_TUNED(self->heap, easy_rounds) ? large : self->core.size) /
            (int32_t)CC_TUNED(self->heap, vertices_per_change);
        const int32_t size = self->core.size;
        awake = 0;
        for (int rule = 0; rule < CC_RULE_COUNT && !self->infeasible; rule++) {
            if (!(self->rules >> rule & 1) || progress < rests_until[rule]) continue;
            if (rule == CC_RULE_crowns && is_hurried(self)) continue; /* It is slow at hubs. */
            RULES[rule].apply(self);
            cc_drain(self);
            cc_spend(self->heap, 10.0 * self->core.edge_count);
            rests_until[rule] = progress + enough + 1;
            progress += self->changes;
            awake = 1;
            if (self->changes) cc_rebuild(self);
        }
        self->has_paused =
            is_hurried(self) && self->core.size > CC_TUNED(self->heap, early_shrinking) * size;
        if (self->has_paused) return;
    }
}

static void export_core(const cc_reducer *reducer, int32_t *queue, int32_t *ends) {
    const cc_core *core = &reducer->core;
    int32_t *places = cc_fill(CC_NEW(reducer->heap, int32_t, core->size), core->size, -1),
            count = 0;
    for (int32_t root = 0, head = 0; root < core->size; root++) {
        if (places[root] < 0) queue[places[root] = count++] = root;
        for (; head < count; head++) {
            CC_EACH_HALF_EDGE(reducer, queue[head], h) {
                const int32_t u = reducer->heads[h];
                if (places[u] < 0) queue[places[u] = count++] = u;
                if (places[u] < head) continue;
                *ends++ = head;
                *ends++ = places[u];
            }
            queue[head] = core->ids[queue[head]];
        }
    }
}

static void reduce(cc_heap *heap, const cc_graph *graph, int rules, uint8_t *taken,
                   const uint8_t *fixed, cc_reduced *out) {
    cc_reducer reducer;
    const cc_graph repriced = {graph->size, graph->starts, graph->neighbours, out->weights};
    cc_moves moves = {out->weights, cc_iota(out->leaders, graph->size), out->opposite};
    cc_reducer_init(&reducer, heap, &repriced, rules);
    reducer.moves = &moves, reducer.is_hasty = out->is_partial;
    cc_reducer_decide(&reducer, taken, fixed);
    cc_reduce_core(&reducer);
    out->is_partial = reducer.has_paused;
    if ((out->infeasible = reducer.infeasible)) return;
    for (int32_t i = 0; i < reducer.taken_count; i++) taken[reducer.taken[i]] = true;
    while (moves.followers.count) { /* The latest leaders follow no one, or have been resolved. */
        const int32_t v = moves.followers.items[--moves.followers.count];
        out->opposite[v] ^= out->opposite[out->leaders[v]];
        out->leaders[v] = out->leaders[out->leaders[v]];
    }
    out->size = reducer.core.size;
    out->edge_count = reducer.core.edge_count;
    if (!(out->numbers = malloc((out->size + 2 * out->edge_count + 1) * sizeof(int32_t))))
        cc_fail(heap, CC_OUT_OF_MEMORY);
    export_core(&reducer, out->numbers, out->numbers + out->size);
}

cc_status cc_reduce(cc_control *control, const cc_graph *graph, int rules, uint8_t *taken,
                    const uint8_t *fixed, cc_reduced *out) {
    return CC_WITH_HEAP(control, reduce(heap, graph, rules, taken, fixed, out));
}
