/* The entry points of the graph routines: each runs on a heap of its own. */
#include <stdlib.h>
#include <string.h>

#include "core.h"
#include "layout.h"
#include "local_search.h"
#include "order.h"

/* Every argument that any of the calls takes. */
typedef struct {
    const cc_graph *graph;
    const cc_algebra *algebra;
    int option;
    double effort;
    uint64_t seed;
    cc_cost goal;
    int32_t *numbers, *edges;
    uint8_t *flags;
    cc_forecast *forecasts;
    cc_instruction **program;
    size_t *count;
} call;

static void find_order(cc_heap *heap, void *context) {
    const call *c = context;
    cc_greedy_order(heap, c->graph, c->option, c->seed, c->numbers);
}

cc_status cc_find_order(cc_control *control, const cc_graph *graph, cc_order_rule rule,
                        uint64_t seed, int32_t *order) {
    return cc_with_heap(control, find_order,
                        &(call){.graph = graph, .option = rule, .seed = seed, .numbers = order});
}

static void refine_order(cc_heap *heap, void *context) {
    const call *c = context;
    cc_anneal_order(heap, c->graph, c->algebra, c->effort, c->seed, c->numbers, c->forecasts);
}

cc_status cc_refine_order(cc_control *control, const cc_graph *graph, const cc_algebra *algebra,
                          double work, uint64_t seed, int32_t *order, cc_forecast *forecasts) {
    call c = {.graph = graph,
              .algebra = algebra,
              .effort = work,
              .seed = seed,
              .numbers = order,
              .forecasts = forecasts};
    return cc_with_heap(control, refine_order, &c);
}

static void order_program(cc_heap *heap, void *context) {
    const call *c = context;
    const cc_instructions program = cc_compile_order(heap, c->graph, c->numbers);
    const size_t bytes = program.count * sizeof *program.items;
    if (!(*c->program = malloc(bytes))) cc_fail(heap, CC_OUT_OF_MEMORY);
    memcpy(*c->program, program.items, bytes);
    *c->count = program.count;
}

cc_status cc_order_program(cc_control *control, const cc_graph *graph, const int32_t *order,
                           cc_instruction **program, size_t *length) {
    call c = {.graph = graph, .numbers = (int32_t *)order, .program = program, .count = length};
    return cc_with_heap(control, order_program, &c);
}

static void find_layout(cc_heap *heap, void *context) {
    const call *c = context;
    cc_search_layout(heap, c->graph, c->option, c->effort, c->seed, c->numbers);
}

cc_status cc_find_layout(cc_control *control, const cc_graph *graph, int max_classes, double moves,
                         uint64_t seed, int32_t *tree) {
    call c = {
        .graph = graph, .option = max_classes, .effort = moves, .seed = seed, .numbers = tree};
    return cc_with_heap(control, find_layout, &c);
}

static void components(cc_heap *heap, void *context) {
    const call *c = context;
    const int32_t size = c->graph->size;
    int32_t *stack = CC_NEW(heap, int32_t, size), *component = cc_fill(c->numbers, size, -1),
            count = 0;
    for (int32_t root = 0; root < size; root++) {
        if (component[root] >= 0) continue;
        component[stack[0] = root] = count;
        for (int32_t depth = 1; depth;) {
            const int32_t v = stack[--depth];
            CC_EACH_NEIGHBOUR(c->graph, v, u)
                if (component[*u] < 0) component[stack[depth++] = *u] = count;
        }
        count++;
    }
}

cc_status cc_components(cc_control *control, const cc_graph *graph, int32_t *component) {
    return cc_with_heap(control, components, &(call){.graph = graph, .numbers = component});
}

static void reduce(cc_heap *heap, void *context) {
    const call *c = context;
    cc_reducer reducer;
    cc_reducer_init(&reducer, heap, c->graph, c->option);
    for (int32_t v = 0; v < c->graph->size; v++)
        if (c->flags[v]) cc_take_vertex(&reducer, v);
    cc_reduce_core(&reducer);
    for (int32_t i = 0; i < reducer.taken_count; i++) c->flags[reducer.taken[i]] = true;

    const cc_core *core = &reducer.core;
    int32_t *places = cc_fill(CC_NEW(heap, int32_t, core->size), core->size, -1),
            *queue = c->numbers;
    int32_t *ends = c->edges, count = 0;
    for (int32_t root = 0, head = 0; root < core->size; root++) {
        if (places[root] < 0) queue[places[root] = count++] = root;
        for (; head < count; head++) {
            CC_EACH_HALF(&reducer, queue[head], h) {
                const int32_t u = reducer.heads[h];
                if (places[u] < 0) queue[places[u] = count++] = u;
                if (places[u] < head) continue;
                *ends++ = head;
                *ends++ = places[u];
            }
            queue[head] = core->ids[queue[head]];
        }
    }
    c->count[0] = core->size;
    c->count[1] = core->edge_count;
}

cc_status cc_reduce(cc_control *control, const cc_graph *graph, int rules, uint8_t *taken,
                    int32_t *vertices, int32_t *edges, size_t counts[2]) {
    call c = {.graph = graph,
              .option = rules,
              .flags = taken,
              .numbers = vertices,
              .edges = edges,
              .count = counts};
    return cc_with_heap(control, reduce, &c);
}

static void local_search(cc_heap *heap, void *context) {
    const call *c = context;
    cc_search_locally(heap, c->graph, c->effort, c->seed, c->goal, c->flags);
}

cc_status cc_local_search(cc_control *control, const cc_graph *graph, double work, uint64_t seed,
                          const uint64_t *goal, uint8_t *taken) {
    call c = {
        .graph = graph, .effort = work, .seed = seed, .goal = cc_load_cost(goal), .flags = taken};
    return cc_with_heap(control, local_search, &c);
}
