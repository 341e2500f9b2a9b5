/* Each vertex's edges, with their numbers. */
#ifndef CC_SPECS_INCIDENCE_H
#define CC_SPECS_INCIDENCE_H

#include "graphs/graph.h"
#include "specs/api.h"

typedef struct {
    int32_t to, edge;
} cc_arc;

/* A vertex's arcs are sorted by their other ends. */
typedef struct {
    cc_arc *first, *end;
} cc_arcs;

#define CC_EACH_ARC(arcs, arc)                                                                     \
    for (const cc_arc *arc = (arcs).first, *arc##_end = (arcs).end; arc < arc##_end; arc++)

static inline cc_arcs *cc_incidence(cc_heap *heap, int32_t size, const int32_t *ends,
                                    int32_t edge_count) {
    const size_t count = 2 * (size_t)edge_count;
    int32_t *degrees = CC_ZEROS(heap, int32_t, size);
    for (size_t i = 0; i < count; i++) degrees[ends[i]]++;
    cc_arcs *arcs = CC_NEW(heap, cc_arcs, size);
    cc_arc *next = CC_NEW(heap, cc_arc, count);
    for (int32_t v = 0; v < size; next += degrees[v++]) arcs[v] = (cc_arcs){next, next};
    for (size_t i = 0; i < count; i++)
        *arcs[ends[i]].end++ = (cc_arc){ends[i ^ 1], (int32_t)(i / 2)};
    cc_free(heap, degrees);
    cc_spend(heap, 5.0 * count);
    return arcs;
}

static inline uint8_t *cc_starts_of(const cc_local_instance *instance, int32_t v) {
    return instance->starts + (size_t)v * instance->spec->choice_count;
}

#endif
