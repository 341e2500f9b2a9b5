/* A lower bound from a linear relaxation.
 *
 * In a forest every vertex can point at one edge so that all edges are pointed at. So each vertex
 * is taken, or kept and idle, or kept and pointing. A constraint says of some vertices that at most
 * `room` of them are kept without pointing at one of its edges.
 *
 * Any non-negative prices on the constraints give a bound, so soundness rests on the constraints
 * and on cc_relax_evaluate alone. Everything else only looks for good prices. */
#ifndef CC_RELAXATION_H
#define CC_RELAXATION_H

#include "forest/api.h"
#include "forest/core.h"
#include "forest/relaxation/dual.h"

/* Two adjacent vertices, with a room of one. Nothing points at a double edge. */
typedef struct {
    int32_t ends[2];
    double odds[2]; /* That each end points here. Zero if it may not. */
    float price, scale;
} cc_link;

/* In the list of numbers, `count` members are followed by `link_count` links. */
typedef struct {
    int32_t start, count, link_count, room;
    cc_row_kind kind;
    float price, scale;
} cc_row;

typedef struct {
    CC_LIST(cc_row) rows;
    CC_LIST(int32_t) numbers;
} cc_rows;

/* A vertex's odds at the present temperature: of being taken, and of being kept in any way. */
typedef struct {
    double taken, kept;
} cc_odds;

typedef struct {
    cc_reducer *reducer;
    double unit; /* Weights and prices are in multiples of this. */
    double *weights;
    /* Trees can be hung from any vertex. So the neighbours of one fixed vertex, the root, point at
     * it and at nothing else, and its edges need no link. */
    int32_t root;
    bool *anchored;

    CC_LIST(cc_link) links;
    CC_LIST(double) earnings; /* Per link, the prices of all constraints that count it. */
    CC_LIST(bool) doubled;
    CC_LIST(int32_t) cells; /* A hash table of the links. */
    cc_rows rows;           /* Over the core's vertices. */

    double temperature;
    cc_odds *odds;

    /* For the latest bound: what taking each vertex adds to it, less what keeping it does. */
    double *margins, *pointed;
    double slack; /* More than the rounding error of the bound or of a margin. */

    /* Per kind, the rows that separation has found. */
    double *found;
    int rest; /* How many more calls separation skips. */
    /* If solutions must be connected: what finds the rows for that, and per original id whether a
     * vertex has no taken neighbour yet. */
    void (*separate_more)(void *context);
    void *context;
    const bool *lonely;

    int32_t *scratch[3];
    uint64_t random;
} cc_relaxation;

void cc_relax_init(cc_relaxation *self, cc_reducer *reducer, double unit);

/* Read the weights of the reducer's present core. */
void cc_relax_attach(cc_relaxation *self);

/* Read its edges too, with the prices that they carry, and begin without rows. */
void cc_relax_link(cc_relaxation *self);

/* Hand the links' prices back to the edges. */
void cc_relax_save(cc_relaxation *self);

/* The link between two vertices, or -1. */
int32_t cc_find_link(const cc_relaxation *self, int32_t u, int32_t v);

/* False, and no row, if an edge that it would count is not there. */
bool cc_relax_add_row(cc_relaxation *self, cc_row_kind kind, const int32_t *members, int32_t count,
                      int32_t room, float price);

/* The bound of the present prices, in units and less its slack. It sets the margins. */
double cc_relax_evaluate(cc_relaxation *self);

/* The prices of the latest bound, for pruning tables. */
cc_dual cc_relax_dual(cc_relaxation *self);

/* The same for one price on all edges, which is the degree bound. It needs no odds and loses
 * nothing to smoothing, which decides matters on grids. */
double cc_relax_by_degrees(cc_relaxation *self);

static inline double cc_keep_chance(const cc_odds *odds) {
    return odds->kept / (odds->kept + odds->taken);
}

#endif
