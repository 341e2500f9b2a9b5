/* Everything that Python calls. cffi reads this file too, skipping the preprocessor lines. */
#ifndef CC_CYCLECUT_H
#define CC_CYCLECUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct cc_algebra cc_algebra;

typedef enum {
    CC_OK,
    CC_STOPPED,       /* The caller set cc_control.stop. */
    CC_OUT_OF_MEMORY, /* The memory limit, or the machine's, was reached. */
    CC_OUT_OF_WORK,   /* The work limit was reached. */
    CC_TOO_WIDE,      /* There are more positions than a key can hold. */
    CC_UNLUCKY        /* A random value was a root. Another seed will do. */
} cc_status;

/* Limits in, measurements out. Work is counted in nominal nanoseconds and never by the clock, so
 * that a run can be repeated exactly. */
typedef struct {
    const int *stop; /* Another thread may set this flag at any time. */
    size_t memory_limit;
    double work_limit;
    int threads, isa;

    size_t peak_memory; /* On CC_OUT_OF_MEMORY, including the request that failed. */
    double work;
} cc_control;

bool cc_isa_supported(int isa);

/* A multigraph without loops. Each list of neighbours is sorted, and holds a double edge twice.
 * Costs are 128 bits wide, and cross this interface as two words, the low one first. */
typedef struct {
    int32_t size;
    const int64_t *starts;
    const int32_t *neighbours;
    const uint64_t *weights;
} cc_graph;

/* ---- Dynamic programs ---- */

/* A decomposition is a postfix program over a stack of tables, whose positions are named by slots.
 * Positions that share a table have different slots, and a union multiplies equal slots. */
typedef enum {
    CC_START, /* Push the table without positions. */
    CC_OPEN,  /* Treewidth: `vertex` enters the bag, in `slot`. */
    CC_ENTER, /* Clique-width: `vertex` makes its choice, as a new label in `slot`. */
    CC_EDGE,  /* Add the edges between `slot` and `other`. */
    CC_MERGE, /* Clique-width: relabel `slot` to `other`. */
    CC_CLOSE, /* Clique-width: sum out `slot`. */
    CC_LEAVE, /* Treewidth: `vertex` makes its choice and leaves `slot`. */
    CC_UNION  /* Multiply the top two tables. */
} cc_opcode;

typedef struct {
    int32_t code, slot, other, vertex;
} cc_instruction;

typedef enum { CC_AUTO, CC_DIRECT, CC_SPLIT, CC_RANKED, CC_LEVELS } cc_union_kernel;

typedef struct {
    const cc_algebra *algebra;
    const cc_instruction *program;
    size_t length;
    cc_graph graph;               /* Only a forest spec needs the edges. */
    const uint8_t *allowed;       /* Per vertex, a bit for each choice that it may make. */
    const uint64_t *factors;      /* [vertex][choice] */
    const uint64_t *edge_factors; /* [CC_EDGE instruction][factor] */
    uint64_t limit[2];            /* Solutions that cost more are of no interest. */
    bool counting;                /* Keep every cost, and carry bits 32 to 63 into the next one. */
    cc_union_kernel union_kernel;
} cc_problem;

/* The root's nonzero values by rising cost. The caller releases `layers` with cc_release. */
typedef struct {
    size_t count;
    uint64_t *layers; /* [count][cost low, cost high, value] */
} cc_answer;

/* If `choices` is given and the answer is not empty, it receives a cheapest solution. */
cc_status cc_solve(cc_control *control, const cc_problem *problem, cc_answer *answer,
                   uint8_t *choices);

/* The join table's convolution of two dense tables over `positions` positions. */
cc_status cc_convolve(cc_control *control, const cc_algebra *algebra, cc_union_kernel kernel,
                      int positions, const uint64_t *left, const uint64_t *right, uint64_t *out);

void cc_release(void *memory);

/* ---- Tree decompositions, as elimination orders ---- */

typedef enum {
    CC_LEAST_FILL,
    CC_SWEEP,        /* Breadth first from one end of the graph. */
    CC_LEAST_GROWTH, /* From a random vertex, keeping the frontier small. */
    CC_CARDINALITY   /* Maximum cardinality search from a random vertex, reversed. */
} cc_order_rule;

cc_status cc_find_order(cc_control *control, const cc_graph *graph, cc_order_rule rule,
                        uint64_t seed, int32_t *order);

/* What eliminating each vertex is predicted to cost. Work is infinite where a key would not do. */
typedef struct {
    double work, bytes;
    int32_t width;
} cc_forecast;

/* Improve an order by annealing for about `work`, and forecast the result vertex by vertex. */
cc_status cc_refine_order(cc_control *control, const cc_graph *graph, const cc_algebra *algebra,
                          double work, uint64_t seed, int32_t *order, cc_forecast *forecasts);

/* The caller releases `*program` with cc_release. */
cc_status cc_order_program(cc_control *control, const cc_graph *graph, const int32_t *order,
                           cc_instruction **program, size_t *length);

/* ---- Clique-width expressions, as binary trees over the vertices ---- */

/* Node size + i has the children tree[2i] and tree[2i + 1]; lower numbers are vertices. The last
 * node is the root. Fails with CC_TOO_WIDE if it finds no tree with at most `max_classes`. */
cc_status cc_find_layout(cc_control *control, const cc_graph *graph, int max_classes, double moves,
                         uint64_t seed, int32_t *tree);

/* ---- Feedback vertex sets without tables ---- */

/* Number the components from 0, in the order of their first vertices. */
cc_status cc_components(cc_control *control, const cc_graph *graph, int32_t *component);

typedef enum {
    CC_RULE_CHAINS = 1,
    CC_RULE_DOMINATION = 2,
    CC_RULE_TRIANGLES = 4,
    CC_RULE_BRIDGES = 8,
    CC_RULE_CUT_VERTICES = 16,
    CC_ALL_RULES = 31
} cc_rule;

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

typedef struct {
    double draw_limit; /* In: how many random values all tables together may use. */
    double draws, nodes, work;
    bool improved; /* Whether this call wrote a solution. */
    bool finished; /* Whether no solution within the limit is lighter than those written. */
    uint64_t lower_bound[2];
} cc_branching;

/* The graph must outlive the brancher. `unit` is a typical weight of a solution's vertices. */
cc_brancher *cc_brancher_new(const cc_control *control, const cc_graph *graph,
                             const cc_algebra *algebra, double unit, uint64_t seed);

/* Search on for about `work`, for solutions within `limit`. A higher limit starts again. */
cc_status cc_branch(cc_brancher *brancher, const uint64_t *limit, double work, cc_branching *report,
                    uint8_t *solution);

void cc_brancher_free(cc_brancher *brancher);

#endif
