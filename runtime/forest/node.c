/* Saving and restoring a node go by one list of its arrays, so that the two cannot disagree. */
#include "forest/node.h"

#include <string.h>

enum { ARRAYS = 6 };

typedef struct {
    void *items;
    size_t bytes;
} array;

/* Returns the bytes of the whole node. */
static size_t list_arrays(const cc_open_node *node, const cc_reducer *reducer, const cc_rows *rows,
                          array *arrays) {
    const array all[ARRAYS] = {
        {reducer->core.ids, node->size * sizeof(int32_t)},
        {reducer->core.fixed, node->size},
        {reducer->core.edges, node->edge_count * sizeof(cc_edge)},
        {reducer->taken, node->taken_count * sizeof(int32_t)},
        {rows->rows.items, node->row_count * sizeof(cc_row)},
        {rows->numbers.items, node->number_count * sizeof(int32_t)},
    };
    size_t bytes = sizeof *node;
    for (int i = 0; i < ARRAYS; i++) bytes += (arrays[i] = all[i]).bytes;
    return bytes;
}

cc_open_node *cc_save_node(const cc_reducer *reducer, const cc_rows *rows) {
    cc_open_node header = {.size = reducer->core.size,
                           reducer->core.edge_count,
                           reducer->taken_count,
                           (int32_t)rows->rows.count,
                           (int32_t)rows->numbers.count,
                           reducer->taken_weight};
    array arrays[ARRAYS];
    header.bytes = list_arrays(&header, reducer, rows, arrays);
    cc_open_node *node = cc_alloc(reducer->heap, header.bytes, 1);
    *node = header;
    char *next = (char *)(node + 1);
    for (int i = 0; i < ARRAYS; next += arrays[i++].bytes)
        if (arrays[i].bytes) memcpy(next, arrays[i].items, arrays[i].bytes);
    return node;
}

void cc_restore_node(const cc_open_node *node, cc_reducer *reducer, cc_rows *rows) {
    cc_reserve_edges(reducer, node->edge_count);
    CC_RESERVE(reducer->heap, rows->rows, (size_t)node->row_count);
    CC_RESERVE(reducer->heap, rows->numbers, (size_t)node->number_count);
    array arrays[ARRAYS];
    list_arrays(node, reducer, rows, arrays);
    const char *next = (const char *)(node + 1);
    for (int i = 0; i < ARRAYS; next += arrays[i++].bytes)
        if (arrays[i].bytes) memcpy(arrays[i].items, next, arrays[i].bytes);
    rows->rows.count = node->row_count;
    rows->numbers.count = node->number_count;
    reducer->core.size = node->size;
    reducer->core.edge_count = node->edge_count;
    reducer->taken_count = node->taken_count;
    reducer->taken_weight = node->taken_weight;
    cc_reducer_reload(reducer);
}
