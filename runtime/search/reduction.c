#include "search/reduction.h"

#include "search/api.h"
#include "search/rules/rules.h"

#define DESCRIBE(name, use) {#name, cc_rule_##name, use},
static const struct {
    const char *name;
    void (*apply)(cc_reducer *self);
    cc_rule_use use;
} RULES[] = {CC_EACH_RULE(DESCRIBE)};

const char *cc_rule_name(int rule) {
    return rule < CC_RULE_COUNT ? RULES[rule].name : NULL;
}

int cc_node_rules(void) {
    int rules = 0;
    for (int rule = 0; rule < CC_RULE_COUNT; rule++)
        rules |= (RULES[rule].use == CC_AT_EVERY_NODE) << rule;
    return rules;
}

void cc_reduce_core(cc_reducer *self) {
    for (bool again = true; again && !self->infeasible;) {
        cc_drain(self);
        const int32_t before = self->changes;
        for (int rule = 0; rule < CC_RULE_COUNT; rule++)
            if (self->rules >> rule & 1) RULES[rule].apply(self);
        again = self->changes - before > self->core.size / CC_ROUND_SHARE;
        again |= cc_rebuild(self);
    }
}

static void export_core(const cc_reducer *reducer, int32_t *queue, int32_t *ends) {
    const cc_core *core = &reducer->core;
    int32_t *places = cc_fill(CC_NEW(reducer->heap, int32_t, core->size), core->size, -1),
            count = 0;
    for (int32_t root = 0, head = 0; root < core->size; root++) {
        if (places[root] < 0) queue[places[root] = count++] = root;
        for (; head < count; head++) {
            CC_EACH_HALF(reducer, queue[head], h) {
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
                   int32_t *vertices, int32_t *edges, size_t counts[2]) {
    cc_reducer reducer;
    cc_reducer_init(&reducer, heap, graph, rules);
    for (int32_t v = 0; v < graph->size; v++)
        if (taken[v]) cc_take_vertex(&reducer, v);
    cc_reduce_core(&reducer);
    for (int32_t i = 0; i < reducer.taken_count; i++) taken[reducer.taken[i]] = true;
    export_core(&reducer, vertices, edges);
    counts[0] = reducer.core.size;
    counts[1] = reducer.core.edge_count;
}

cc_status cc_reduce(cc_control *control, const cc_graph *graph, int rules, uint8_t *taken,
                    int32_t *vertices, int32_t *edges, size_t counts[2]) {
    return CC_WITH_HEAP(control, reduce(heap, graph, rules, taken, vertices, edges, counts));
}
