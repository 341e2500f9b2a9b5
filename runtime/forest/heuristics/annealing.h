/* Simulated annealing on the forest that a solution leaves. It finds the light solutions that
 * branching and tables then only have to confirm. */
#ifndef CC_ANNEALING_H
#define CC_ANNEALING_H

#include "forest/heuristics/regions.h"

typedef struct {
    double unit;   /* A typical weight of a solution's vertices. */
    double work;   /* For each region. */
    bool restarts; /* Whether to heat a solution until it is forgotten, or to go on from it. */
    uint64_t random;
} cc_annealing;

/* Leave the lightest solution seen. The context is a cc_annealing. */
cc_improver cc_anneal;

#endif
