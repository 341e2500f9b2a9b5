/* What Python may ask of the search: to reduce a graph, to improve a solution, and to branch. */
#ifndef CC_FOREST_API_H
#define CC_FOREST_API_H

#include "graphs/api.h"
#include "tables/api.h"

/* The name of the rule with this bit, or NULL past the last. */
const char *cc_rule_name(int rule);

/* The caller provides the arrays that have an entry for each vertex. */
typedef struct {
    /* A vertex is in the solution if its leader is, or if `opposite` is set, if that is not. Most
     * are their own leaders. The weights are new ones, which include those of the followers. */
    int32_t *leaders;
    uint8_t *opposite;
    uint64_t *weights;

    /* In: whether the rules may stop once a large core shrinks slowly. Out: whether they did. */
    bool is_partial;
    bool infeasible;
    /* `numbers` holds the core's vertices, breadth first so that neighbours lie close in memory,
     * and then its edges, as places in that list. The caller releases it with cc_release. */
    size_t size, edge_count;
    int32_t *numbers;
} cc_reduced;

/* Vertices that come in as taken stay so, and `fixed` ones are never taken. */
cc_status cc_reduce(cc_control *control, const cc_graph *graph, int rules, uint8_t *taken,
                    const uint8_t *fixed, cc_reduced *out);

typedef struct {
    int rules;
    double size;   /* In and out: the vertices of the next window. */
    double solved; /* Out: how many were solved within their work. */
} cc_windows;

typedef struct {
    /* If given, the solution is a connected one, and holds these. Otherwise it is made minimal. */
    const uint8_t *forced;
    double work;
    uint64_t seed;
    bool restarts;       /* See annealing.h. */
    cc_windows *windows; /* If given, these take the place of annealing; see windows.h. */
} cc_improvement;

/* Improve the solution in `taken`. Even a run that is cut short leaves a solution. */
cc_status cc_improve(cc_control *control, const cc_graph *graph, const cc_improvement *how,
                     uint8_t *taken);

/* Take more vertices, until those in `taken` are connected or cannot be. */
cc_status cc_connect(cc_control *control, const cc_graph *graph, uint8_t *taken);

/* Raise `bound`, a weight that no connected solution with the `forced` vertices is below. It holds
 * even if the run is cut short. */
cc_status cc_ascend(cc_control *control, const cc_graph *graph, const uint8_t *forced,
                    uint64_t *bound);

/* Complete `taken` to a solution, taking about `share` of the remaining vertices at a time. `unit`
 * is a typical weight of a solution's vertices. */
cc_status cc_decimate(cc_control *control, const cc_graph *graph, double unit, double share,
                      uint8_t *taken);

/* Find a lightest solution, if one is within `limit`; see dolls.h. A graph that does not suit that
 * search is CC_TOO_WIDE. */
cc_status cc_solve_by_dolls(cc_control *control, const cc_graph *graph, const uint64_t *limit,
                            bool *found, uint8_t *taken);

typedef struct {
    cc_status status; /* Anything but CC_OK leaves the graph to the other solvers. */
    int32_t size, edges, loops;
    uint64_t taken; /* A bit for each vertex. */
} cc_small;

/* Solve a small graph without weights in one call, and check the solution. `ends` has two vertices
 * for each edge. */
cc_small cc_solve_small(const cc_control *control, int32_t size, const int32_t *ends, size_t count,
                        bool multigraph);

/* The same on all threads, for graph6 or sparse6 codes that each end with a line break. The limit
 * on work is for each. Those that are malformed, or have repeated edges to merge, are left
 * unsolved. */
cc_status cc_solve_codes(cc_control *control, const char *codes, size_t count, bool multigraph,
                         cc_small *answers);

/* As cc_run_partitions, with prices to prune the tables. `unit` is a typical weight of a solution's
 * vertices, or 0 if the limit is too loose for prices to be of use. */
cc_status cc_count_forests(cc_control *control, const cc_partition_problem *problem,
                           cc_inquiry *inquiry, const cc_graph *graph, const uint8_t *fixed,
                           double unit);

/* The kinds of row in the relaxation; see relaxation.h. */
typedef enum {
    CC_PLAIN,     /* No edge counts. A cycle has room for all but one, and a clique for two. */
    CC_CLIQUE,    /* All pairs count, and the room is one. */
    CC_ODD_CYCLE, /* The edges of an odd cycle count, and the room is less than half of it. */
    CC_IMPLIED,   /* If the first member is taken, so is another. It counts where it is taken. */
    CC_ROW_KINDS
} cc_row_kind;

typedef struct cc_brancher cc_brancher;

typedef struct {
    double draw_limit; /* In: how many random values matroid parity may use. */
    /* In and out: all work so far, and see picker.h. */
    double work;
    bool grid_like;
    /* In: if given, the next node is not branched on. Tables of partitions try it instead, in this
     * elimination order and with this spec, for all the work. Its second choice takes a vertex. */
    const int32_t *order;
    const cc_linking *spec;

    double draws, nodes, orbits, doll_runs, partition_runs, summaries, rows[CC_ROW_KINDS];
    bool is_prepared; /* Whether the root has its prices. Until then no call branches. */
    bool improved;    /* Whether this call wrote a solution. */
    bool finished;    /* Whether no solution within the limit is lighter than those written. */
    uint64_t lower_bound[2];
} cc_branch_report;

/* A fading mean of the share of the gap that a decision closed. */
typedef struct {
    float sum, count;
} cc_gain;

typedef struct {
    cc_gain of[2]; /* Keeping, and taking. */
} cc_gains;

/* What to branch on. Its arrays must outlive the brancher. */
typedef struct {
    cc_graph graph;
    const uint8_t *forced, *fixed; /* The vertices that every solution takes, and that none does. */
    bool connected;
    int rules;
    double unit;   /* A typical weight of a solution's vertices. */
    bool is_hasty; /* Whether one pass over the root's relaxation will do. */
} cc_instance;

cc_brancher *cc_brancher_new(const cc_control *control, const cc_instance *instance, uint64_t seed);

/* Prepare the root and put it on the stack, or search the stack. Either goes on for about `work`,
 * or until a solution within `limit` is found. `gains` has those of all vertices, then those of
 * each. */
cc_status cc_branch(cc_brancher *brancher, const uint64_t *limit, double work,
                    cc_branch_report *report, cc_gains *gains, uint8_t *solution);

/* A node of any brancher for the same instance. A failure shows in the next cc_branch. */
void cc_push_node(cc_brancher *brancher, const char *node, size_t bytes);

/* The stack from the bottom, and NULL past its top. */
const char *cc_open_node_at(const cc_brancher *brancher, size_t depth, size_t *bytes);

void cc_brancher_free(cc_brancher *brancher);

#endif
