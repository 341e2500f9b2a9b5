/* A spanning forest, for a first solution. */
#include "graphs/graph.h"
#include "specs/api.h"

static void span(cc_heap *heap, int32_t size, const int32_t *ends, size_t count, bool *is_taken,
                 bool *is_spare) {
    int32_t *leaders = cc_iota(CC_NEW(heap, int32_t, size), size);
    /* For a leaf, the XOR of its neighbours is the one that it has. */
    int32_t *degrees = CC_ZEROS(heap, int32_t, size), *neighbours = CC_ZEROS(heap, int32_t, size);
    for (size_t i = 0; i < count; i++) {
        const int32_t u = ends[2 * i], v = ends[2 * i + 1], a = cc_leader(leaders, u),
                      b = cc_leader(leaders, v);
        if (!(is_taken[i] = a != b)) continue;
        leaders[a] = b;
        degrees[u]++, degrees[v]++, neighbours[u] ^= v, neighbours[v] ^= u;
    }
    for (int32_t first = 0; first < size; first++)
        for (int32_t v = first; is_spare[v] && degrees[v] == 1; v = neighbours[v])
            degrees[v] = -1, degrees[neighbours[v]]--, neighbours[neighbours[v]] ^= v;
    for (int32_t v = 0; v < size; v++) is_spare[v] = degrees[v] < 0;
}

cc_status cc_span_forest(cc_control *control, int32_t size, const int32_t *ends, size_t count,
                         bool *is_taken, bool *is_spare) {
    return CC_WITH_HEAP(control, span(heap, size, ends, count, is_taken, is_spare));
}
