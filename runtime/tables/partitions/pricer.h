/* Prices, as tables of partitions use them. The search supplies them. */
#ifndef CC_PARTITIONS_PRICER_H
#define CC_PARTITIONS_PRICER_H

#include "base/api.h"

/* A bound on the graph without some vertices. Let each kept vertex of a solution point at one edge
 * at most, so that all edges are pointed at. Its weight is then at least `constant`, plus `taking`
 * for each taken vertex, less `pointing` for each that points. */
typedef struct {
    double constant, *taking, *pointing;
} cc_quote;

typedef struct {
    void (*quote)(void *context, const uint8_t *absent, cc_quote *out);
    void *context;
    double work;          /* Of one quote. */
    const bool *anchored; /* If given, no vertex points in a tree that has one of these. */
} cc_pricer;

#endif
