/* A window is a small region that branching solves exactly. It finds
 * changes of dozens of vertices at once, which annealing cannot. Ties are accepted, so a solution
 * drifts until two of its flaws meet in one window. */
#ifndef CC_WINDOWS_H
#define CC_WINDOWS_H

#include "forest/api.h"
#include "forest/heuristics/regions.h"

typedef struct {
    cc_windows *windows;
    double unit;        /* A typical weight of a solution's vertices. */
    double work;        /* For each region. */
    double vertex_work; /* What a window may take for each of its vertices. */
    uint64_t random;
} cc_windowing;

/* Solve windows around random vertices. The context is a cc_windowing. */
cc_improver cc_solve_windows;

#endif
