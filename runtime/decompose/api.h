#ifndef CC_DECOMPOSE_API_H
#define CC_DECOMPOSE_API_H

#include "graphs/api.h"
#include "kernels/api.h"

/* ---- Programs ---- */

/* A decomposition is a postfix program over a stack of tables, whose positions are named by slots.
 * Positions that share a table have different slots, and a union multiplies equal slots. */
typedef enum {
    CC_START, /* Push the table without positions. */
    CC_OPEN,  /* Treewidth: `vertex` enters the bag, in `slot`. */
    CC_ENTER, /* Clique-width: `vertex` makes its choice, as a new label in `slot`. */
    CC_EDGE,  /* Add the edges between `slot` and `other`. In a bag, `vertex` is in `other`. */
    CC_MERGE, /* Clique-width: relabel `slot` to `other`. */
    CC_CLOSE, /* Clique-width: sum out `slot`. */
    CC_LEAVE, /* Treewidth: `vertex` makes its choice and leaves `slot`. */
    CC_UNION  /* Multiply the top two tables. */
} cc_opcode;

typedef struct {
    int32_t code, slot, other, vertex;
} cc_instruction;

/* ---- Tree decompositions, as elimination orders ---- */

typedef enum {
    CC_LEAST_FILL,
    CC_SWEEP,        /* Breadth first from one end of the graph. */
    CC_LEAST_GROWTH, /* From a random vertex, keeping the frontier small. */
    CC_CARDINALITY   /* Maximum cardinality search from a random vertex, reversed. */
} cc_order_rule;

/* Least fill ends with the vertices of a degree above `widest`, as they come. */
cc_status cc_find_order(cc_control *control, const cc_graph *graph, cc_order_rule rule,
                        uint64_t seed, int widest, int32_t *order);

/* What eliminating each vertex is predicted to cost. Work is infinite where a key would not do. */
typedef struct {
    double work, bytes;
    int32_t width;
} cc_forecast;

/* The tables that an order is planned for: blocks of an algebra, or if that is NULL, dense ones.
 * Without `entry_bytes` they are tables of partitions. */
typedef struct {
    const cc_algebra *algebra;
    int states, terms, entry_bytes; /* Terms are the cells of the join table that are not empty. */
    const float *shares; /* If given, the share of the states that each vertex can have. */
} cc_table_kind;

/* Improve an order by annealing for about `work`, and forecast the result vertex by vertex. */
cc_status cc_refine_order(cc_control *control, const cc_graph *graph, const cc_table_kind *kind,
                          double work, uint64_t seed, int32_t *order, cc_forecast *forecasts);

/* The caller releases `*program` with cc_release. */
cc_status cc_order_program(cc_control *control, const cc_graph *graph, const int32_t *order,
                           cc_instruction **program, size_t *length);

/* ---- Clique-width expressions, as binary trees over the vertices ---- */

/* Node size + i has the children tree[2i] and tree[2i + 1]; lower numbers are vertices. The last
 * node is the root. Fails with CC_TOO_WIDE if it finds no tree with at most `max_classes`. */
cc_status cc_find_cut_tree(cc_control *control, const cc_graph *graph, int max_classes,
                           double moves, uint64_t seed, int32_t *tree);

#endif
