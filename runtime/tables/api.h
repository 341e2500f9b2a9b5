/* What Python and the brancher may ask of the engine: to run a program, or to multiply two
 * tables. */
#ifndef CC_TABLES_API_H
#define CC_TABLES_API_H

#include "decompose/api.h"

/* A solution is a choice for each vertex, and then, if edges have costs, whether each CC_EDGE
 * instruction takes its edge. A cost has two words, and is not negative. */
typedef struct {
    const uint64_t
        *choices; /* [vertex][choice]. For blocks, NULL: a taken vertex costs its weight. */
    const uint64_t *edges; /* [CC_EDGE instruction][spared, taken], or NULL if none is taken. */
    int32_t vertex_count, choice_count;
} cc_costs;

/* ---- Blocks and layers ---- */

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
    cc_costs costs;
    /* With edge weights, each instruction has factors for sparing its edge and then for taking it.
     * These say which of the two there are, for each pair of classes; see codegen/derive/taking.py.
     */
    const uint8_t *edge_options;
    size_t most_layers; /* If not 0, a block keeps no more, and the answer need not be cheapest. */
} cc_problem;

/* The root's nonzero values by rising cost. The caller releases `layers` with cc_release. */
typedef struct {
    size_t count;
    uint64_t *layers; /* [count][cost low, cost high, value] */
} cc_answer;

/* If `choices` is given and the answer is not empty, it receives a cheapest solution. */
cc_status cc_run_program(cc_control *control, const cc_problem *problem, cc_answer *answer,
                         uint8_t *choices);

/* The join table's convolution of two dense tables over `positions` positions. */
cc_status cc_convolve(cc_control *control, const cc_algebra *algebra, cc_union_kernel kernel,
                      int positions, const uint64_t *left, const uint64_t *right, uint64_t *out);

/* ---- Partitions ---- */

/* The bits of a set of subgraphs. */
enum { CC_CONNECTED = 1, CC_ACYCLIC = 2 };

typedef struct {
    uint8_t own, other;
    bool taken;
    uint8_t links;
} cc_linking_outcome;

/* As codegen/derive/linking.py describes it. The number of states stands for ⊥. */
typedef struct {
    int dead;
    uint8_t join[4096];  /* By x * dead + y. */
    int32_t cells[4097]; /* Where the outcomes of that pair begin. */
    const cc_linking_outcome *outcomes;
    uint8_t firsts[8], units[8], members[8]; /* By choice. */
    uint8_t open[64];
    bool accepts[64], is_quiet[64];
    bool are_apart, branches; /* The latter if an edge can have several outcomes. */
} cc_linking;

/* At most so many vertices make one of these choices. */
typedef struct {
    uint8_t choices;
    int32_t most;
} cc_quota;

typedef struct {
    const cc_linking *spec;
    const cc_instruction *program;
    size_t length;
    const uint8_t *allowed; /* Per vertex, a bit for each choice that it may make. */
    const uint8_t *starts;  /* If given, as for dense tables. */
    /* If given, by CC_EDGE instruction: unless 0, it does nothing but link in these subgraphs. */
    const uint8_t *ties;
    cc_costs costs;
    const cc_quota *quotas;
    int quota_count;
    uint64_t limit[2]; /* Solutions that cost more are of no interest. */
} cc_partition_problem;

typedef enum { CC_CHEAPEST, CC_COUNT_CHEAPEST, CC_COUNT_BY_COST } cc_question;

typedef struct {
    cc_question question;
    /* Receives one cheapest solution, or when those are counted, so many uniform samples. */
    uint8_t *solutions;
    size_t samples, solution_bytes;
    uint64_t seed;

    /* Out: rows of a cost in two words, and a number in `length`. The caller releases them. */
    uint64_t *rows;
    size_t row_count, length;
    size_t thinned, collected; /* Entries that others represent, and origins that led nowhere. */
} cc_inquiry;

cc_status cc_run_partitions(cc_control *control, const cc_partition_problem *problem,
                            cc_inquiry *inquiry);

/* ---- Dense tables ---- */

typedef struct {
    uint8_t from[2], to[2];
    bool taken;
} cc_edge_term;

typedef struct {
    /* The spec's tables, for planning and for recovery. A set of states has a bit for each. */
    int state_count, edge_term_count;
    const int8_t *join;       /* [left][right], or -1. */
    const int8_t *whole_join; /* For choices: with the cells that monotone tables leave out. */
    const cc_edge_term *edge_terms;
    const uint64_t *choices; /* The states of each. On a tree decomposition, just one. */
    uint64_t introduced, accepted;

    const cc_instruction *program;
    size_t length;
    const uint8_t *allowed; /* Per vertex, a bit for each choice that it may make. */
    /* On a tree decomposition, if given: [vertex][choice], the state that the choice starts in, in
     * place of its own. It holds what removed edges have brought. */
    const uint8_t *starts;
    uint64_t limit[2]; /* A solution that costs more is not recovered. */
    int entry_bytes;
    cc_costs costs;
    cc_modulus modulus;
    /* If not 0, so many solutions are drawn uniformly, in a ring that has magnitudes. */
    size_t samples, solution_bytes;
    uint64_t seed;
} cc_dense_problem;

/* It comes in zeroed, with two arrays that have an entry for each instruction. */
typedef struct {
    double *works, *bytes;
    double peak_bytes;  /* Of the tables that are alive together, without copies and checkpoints. */
    bool is_infeasible; /* Whether some position has no state left. Such a program must not run. */
} cc_dense_forecast;

cc_status cc_forecast_dense(cc_control *control, const cc_dense_problem *problem,
                            cc_dense_forecast *forecast);

typedef struct {
    /* The optimum, which is huge if there is none. In a ring without costs, the power of the point
     * by which the entry has yet to be multiplied. */
    uint64_t least[2];
    uint64_t entry[2];
    double magnitude;
} cc_dense_answer;

/* `kernels` has those of each instruction set. If the optimum is within the limit and `choices` is
 * given, that receives such a solution, or the samples. */
cc_status cc_run_dense(cc_control *control, const cc_dense_problem *problem,
                       const cc_dense_kernels *const *kernels, cc_dense_answer *answer,
                       uint8_t *choices);

#endif
