#ifndef CC_SEARCH_API_H
#define CC_SEARCH_API_H

#include "graphs/api.h"
#include "kernels/api.h"

/* The name of the rule with this bit, or NULL past the last. */
const char *cc_rule_name(int rule);

/* Vertices that come in as taken stay so. The core's vertices go to `vertices`, breadth first so
 * that neighbours lie close in memory, and its edges, as places in that list, to `edges`. Both have
 * room for the graph's. */
cc_status cc_reduce(cc_control *control, const cc_graph *graph, int rules, uint8_t *taken,
                    int32_t *vertices, int32_t *edges, size_t counts[2]);

/* Write a minimal solution to `taken`, and replace it by lighter ones for about `work` or until
 * one weighs at most `goal`. Even a run that is cut short leaves a solution. */
cc_status cc_local_search(cc_control *control, const cc_graph *graph, double work, uint64_t seed,
                          const uint64_t *goal, uint8_t *taken);

typedef struct cc_brancher cc_brancher;

/* The brancher's share of thresholds.py, which explains them. */
typedef struct {
    double split_work, handoff_from, whole_share, wasted_share, mesh_gain, first_restart,
        last_short_restart;
} cc_thresholds;

typedef struct {
    double draw_limit; /* In: how many random values all tables together may use. */
    double draws, nodes, work;
    double split_handoffs, whole_handoffs, restarts; /* Hand-offs count if tables answered. */
    bool improved;                                   /* Whether this call wrote a solution. */
    bool finished; /* Whether no solution within the limit is lighter than those written. */
    uint64_t lower_bound[2];
} cc_branch_report;

/* The graph must outlive the brancher. `unit` is a typical weight of a solution's vertices. */
cc_brancher *cc_brancher_new(const cc_control *control, const cc_graph *graph,
                             const cc_algebra *algebra, const cc_thresholds *thresholds,
                             double unit, uint64_t seed);

/* Search on for about `work`, for solutions within `limit`. A higher limit starts again. */
cc_status cc_branch(cc_brancher *brancher, const uint64_t *limit, double work,
                    cc_branch_report *report, uint8_t *solution);

void cc_brancher_free(cc_brancher *brancher);

#endif
