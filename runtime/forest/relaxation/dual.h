/* Prices, as tables of partitions use them. */
#ifndef CC_RELAXATION_DUAL_H
#define CC_RELAXATION_DUAL_H

#include "base/api.h"

/* A bound on the graph without some vertices. Let each kept vertex of a solution point at one edge
 * at most, so that all edges are pointed at. Its weight is then at least `constant`, plus `taking`
 * for each taken vertex, less `pointing` for each that points. */
typedef struct {
    double constant, *taking, *pointing;
} cc_dual_bound;

typedef struct {
    void (*evaluate)(void *context, const uint8_t *absent, cc_dual_bound *out);
    void *context;
    double work;          /* Of one evaluation. */
    const bool *anchored; /* If given, no vertex points in a tree that has one of these. */
} cc_dual;

#endif
