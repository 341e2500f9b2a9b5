/* Feedback vertex sets on a tree decomposition, with an entry for each partition of a bag into
 * trees. There are far more of those than the kernels have states. But each has a cost of its own,
 * so weights make no difference, and prices can prune them one by one. */
#ifndef CC_PARTITIONS_H
#define CC_PARTITIONS_H

#include "decompose/api.h"
#include "graphs/graph.h"
#include "tables/api.h"
#include "tables/partitions/dual.h"

typedef struct {
    const cc_instruction *program;
    size_t length;
    const cc_graph *graph;
    const uint8_t *fixed;
    cc_cost limit;
    cc_dual dual;      /* It may be all zeros. */
    double *summaries; /* Counts those that were in use at the end; see completion.h. */
} cc_partition_problem;

/* Write a lightest solution, if one is within the limit. */
bool cc_solve_by_partitions(cc_heap *heap, const cc_partition_problem *problem, uint8_t *taken);

/* Count the solutions within the limit that `counting` asks for, and draw its samples. */
void cc_count_by_partitions(cc_heap *heap, const cc_partition_problem *problem, cc_count *counting);

#endif
