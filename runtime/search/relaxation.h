/* A lower bound from a linear relaxation, with two kinds of constraints.
 *
 * Orientation: in a forest every vertex can point at one edge so that all edges are pointed at. So
 * each edge has an end that is taken, or one that points at it.
 * Rows: a clique or a cycle keeps only so many vertices.
 *
 * Any non-negative prices on the constraints give a bound, so soundness rests on the evaluation
 * of prices alone. Everything else only looks for good ones. */
#ifndef CC_RELAXATION_H
#define CC_RELAXATION_H

#include "search/core.h"

/* At most `room` of `count` members are kept. */
typedef struct {
    int32_t start, count, room;
    float price;
} cc_row;

typedef struct {
    CC_LIST(cc_row) rows;
    CC_LIST(int32_t) members;
} cc_rows;

/* A vertex's odds at the present temperature: of being taken, and of being kept. */
typedef struct {
    double taken, kept;
} cc_odds;

typedef struct {
    cc_reducer *reducer; /* The core's edges carry their own prices. */
    cc_rows rows;        /* Over the core's vertices. */
    double unit;         /* Weights and prices are in multiples of this. */
    double *weights;
    int32_t root; /* A fixed vertex, which need not point at anything, or -1. */

    double temperature;
    cc_odds *odds;
    double *edge_scales; /* exp(price / temperature) */
    CC_LIST(double) row_scales;

    /* For the latest bound: what taking each vertex adds to the bound, less what keeping it does.
     */
    double *margins, *pointed;
    double slack; /* More than the rounding error of the bound or of a margin. */

    float *keeps; /* Scratch for separation. */
    int32_t *scratch[5];
    uint64_t random;
} cc_relaxation;

void cc_relax_init(cc_relaxation *self, cc_reducer *reducer, double unit);

/* Read the weights of the reducer's present core. */
void cc_relax_attach(cc_relaxation *self);

/* Turn the prices into odds, for the sweeps that follow. */
void cc_relax_heat(cc_relaxation *self, double temperature);

/* Scale every constraint once. */
void cc_relax_sweep(cc_relaxation *self);

/* Turn the scales back into prices, and return their bound in units, less its slack. */
double cc_relax_evaluate(cc_relaxation *self);

void cc_relax_add_row(cc_relaxation *self, const int32_t *members, int count, int room);

static inline double cc_keep_chance(const cc_odds *odds) {
    return odds->kept / (odds->kept + odds->taken);
}

#endif
