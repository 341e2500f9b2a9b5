#include "graphs/components.h"

void cc_number_components(cc_heap *heap, const cc_graph *graph, int32_t *component) {
    int32_t *stack = CC_NEW(heap, int32_t, graph->size), count = 0;
    cc_fill(component, graph->size, -1);
    for (int32_t root = 0; root < graph->size; root++) {
        if (component[root] >= 0) continue;
        component[stack[0] = root] = count;
        for (int32_t depth = 1; depth;) {
            const int32_t v = stack[--depth];
            CC_EACH_NEIGHBOUR(graph, v, u)
                if (component[*u] < 0) component[stack[depth++] = *u] = count;
        }
        count++;
    }
    cc_free(heap, stack);
}

cc_status cc_components(cc_control *control, const cc_graph *graph, int32_t *component) {
    return CC_WITH_HEAP(control, cc_number_components(heap, graph, component));
}
