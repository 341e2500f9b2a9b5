/* An exact algorithm in polynomial time for maximum degree 3, where branching would be at its
 * worst. */
#ifndef CC_SUBCUBIC_H
#define CC_SUBCUBIC_H

#include "graphs/graph.h"

/* Write a smallest solution of a graph whose vertices have degree at most 3, unless they are
 * `fixed`. No two fixed vertices are adjacent. It errs with probability at most the graph's size /
 * 2^64. */
void cc_solve_subcubic(cc_heap *heap, const cc_graph *graph, const uint8_t *fixed, uint64_t *random,
                       uint8_t *taken);

#endif
