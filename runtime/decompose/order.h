/* Elimination trees: the form in which tree decompositions are judged, improved and compiled. */
#ifndef CC_ORDER_H
#define CC_ORDER_H

#include "decompose/api.h"
#include "graphs/graph.h"
#include "kernels/algebra.h"

/* A bag is a vertex and its scope, and must fit a key. */
enum { CC_MAX_SCOPE = 62 };

typedef struct {
    int32_t parent, first_child, next_sibling;
    int32_t *scope; /* The neighbours of this vertex's subtree, all of them its ancestors. */
    int16_t size;   /* Of the scope, or more than CC_MAX_SCOPE if it was not worked out. */
    int16_t links;  /* The edges within the scope; see cc_links. */
} cc_tree_node;

typedef struct {
    cc_heap *heap;
    const cc_graph *graph;
    cc_tree_node *nodes;
    cc_arena arena;
} cc_tree;

#define CC_EACH_CHILD(tree, v, child)                                                              \
    for (int32_t child = (tree)->nodes[v].first_child; child >= 0;                                 \
         child = (tree)->nodes[child].next_sibling)

cc_tree cc_tree_of(cc_heap *heap, const cc_graph *graph, const int32_t *order);
void cc_tree_attach(cc_tree *tree, int32_t child, int32_t parent);

/* See cc_find_order. */
void cc_greedy_order(cc_heap *heap, const cc_graph *graph, cc_order_rule rule, uint64_t seed,
                     int widest, int32_t *order);

/* Write an order with children before parents, given each vertex's parent or -1. */
void cc_postorder(cc_heap *heap, const int32_t *parents, int32_t size, int32_t *order);

typedef CC_LIST(cc_instruction) cc_instructions;

cc_instructions cc_compile_order(cc_heap *heap, const cc_graph *graph, const int32_t *order);

#endif
