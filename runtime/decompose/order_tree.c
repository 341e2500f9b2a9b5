/* From an elimination order to its tree, and from the tree to the engine's instructions. */
#include <stdlib.h>
#include <string.h>

#include "decompose/order.h"

void cc_tree_attach(cc_tree *tree, int32_t child, int32_t parent) {
    tree->nodes[child].parent = parent;
    if (parent < 0) return;
    tree->nodes[child].next_sibling = tree->nodes[parent].first_child;
    tree->nodes[parent].first_child = child;
}

cc_tree cc_tree_of(cc_heap *heap, const cc_graph *graph, const int32_t *order) {
    const int32_t size = graph->size;
    cc_tree tree = {heap, graph, CC_NEW(heap, cc_tree_node, size), {0}};
    int32_t *position = CC_NEW(heap, int32_t, size), *scope = CC_NEW(heap, int32_t, size);
    int32_t *seen_by = cc_fill(CC_NEW(heap, int32_t, size), size, -1);
    for (int32_t i = 0; i < size; i++) {
        position[order[i]] = i;
        tree.nodes[i] = (cc_tree_node){.parent = -1, .first_child = -1, .next_sibling = -1};
    }
    for (int32_t i = 0; i < size; i++) {
        const int32_t v = order[i];
        int32_t count = 0;
        seen_by[v] = v;
        CC_EACH_NEIGHBOUR(graph, v, u) {
            if (position[*u] > i && seen_by[*u] != v) scope[count++] = *u;
            seen_by[*u] = v;
        }
        CC_EACH_CHILD(&tree, v, child)
            for (int j = 0; j < tree.nodes[child].size; j++) {
                int32_t u = tree.nodes[child].scope[j];
                if (seen_by[u] != v) scope[count++] = u;
                seen_by[u] = v;
            }
        tree.nodes[v].size = (int16_t)CC_MIN(count, CC_MAX_SCOPE + 1);
        if (!count || count > CC_MAX_SCOPE) continue;
        tree.nodes[v].scope = memcpy(CC_TAKE(heap, &tree.arena, int32_t, (size_t)count), scope,
                                     count * sizeof *scope);
        int32_t parent = scope[0];
        for (int32_t j = 1; j < count; j++)
            if (position[scope[j]] < position[parent]) parent = scope[j];
        cc_tree_attach(&tree, v, parent);
    }
    cc_free(heap, position);
    cc_free(heap, scope);
    cc_free(heap, seen_by);
    return tree;
}

void cc_postorder(cc_heap *heap, const int32_t *parents, int32_t size, int32_t *order) {
    int32_t *waiting = CC_ZEROS(heap, int32_t, size), count = 0;
    for (int32_t v = 0; v < size; v++)
        if (parents[v] >= 0) waiting[parents[v]]++;
    for (int32_t v = 0; v < size; v++)
        if (!waiting[v]) order[count++] = v;
    for (int32_t head = 0; head < count; head++)
        if (parents[order[head]] >= 0 && !--waiting[parents[order[head]]])
            order[count++] = parents[order[head]];
    cc_free(heap, waiting);
}

/* ---- Bucket elimination: multiply the children's tables, smallest first, open the neighbours
 * that are still missing, add the vertex's edges, and let it leave ---- */

typedef struct {
    int32_t vertex, next_child;
    uint64_t slots; /* Of the children's product so far. */
    bool has_table;
} visit;

typedef struct {
    cc_tree tree;
    int32_t *slots;
    cc_instructions program;
} writer;

static void emit(writer *self, cc_opcode code, int32_t slot, int32_t other, int32_t vertex) {
    CC_PUSH(self->tree.heap, self->program, (cc_instruction){code, slot, other, vertex});
}

static uint64_t scope_slots(const writer *self, int32_t v) {
    uint64_t set = 0;
    for (int i = 0; i < self->tree.nodes[v].size; i++)
        set |= (uint64_t)1 << self->slots[self->tree.nodes[v].scope[i]];
    return set;
}

static void sort_children(cc_tree *tree) {
    const int32_t size = tree->graph->size;
    int32_t starts[CC_MAX_SCOPE + 2] = {0}, *sorted = CC_NEW(tree->heap, int32_t, size);
    for (int32_t v = 0; v < size; v++) {
        if (tree->nodes[v].size > CC_MAX_SCOPE) cc_fail(tree->heap, CC_TOO_WIDE);
        starts[tree->nodes[v].size + 1]++;
        tree->nodes[v].first_child = -1;
    }
    for (int i = 0; i < CC_MAX_SCOPE; i++) starts[i + 1] += starts[i];
    for (int32_t v = 0; v < size; v++) sorted[starts[tree->nodes[v].size]++] = v;
    for (int32_t i = size; i--;) cc_tree_attach(tree, sorted[i], tree->nodes[sorted[i]].parent);
    cc_free(tree->heap, sorted);
}

static void write_vertex(writer *self, const visit *top) {
    const int32_t v = top->vertex, own = self->slots[v];
    const cc_tree_node *node = self->tree.nodes + v;
    if (!top->has_table) {
        emit(self, CC_START, 0, 0, 0);
        emit(self, CC_OPEN, own, 0, v);
    }
    for (int i = 0; i < node->size; i++)
        if (!(top->slots >> self->slots[node->scope[i]] & 1))
            emit(self, CC_OPEN, self->slots[node->scope[i]], 0, node->scope[i]);
    for (int i = 0; i < node->size; i++)
        for (int copies = cc_multiplicity(self->tree.graph, v, node->scope[i]); copies--;)
            emit(self, CC_EDGE, own, self->slots[node->scope[i]], node->scope[i]);
    emit(self, CC_LEAVE, own, 0, v);
}

cc_instructions cc_compile_order(cc_heap *heap, const cc_graph *graph, const int32_t *order) {
    writer self = {cc_tree_of(heap, graph, order), CC_NEW(heap, int32_t, graph->size), {0}};
    sort_children(&self.tree);
    for (int32_t i = graph->size; i--;)
        self.slots[order[i]] = __builtin_ctzll(~scope_slots(&self, order[i]));

    const cc_tree_node *nodes = self.tree.nodes;
    CC_LIST(visit) stack = {0};
    emit(&self, CC_START, 0, 0, 0);
    for (int32_t root = 0; root < graph->size; root++) {
        if (nodes[root].parent >= 0) continue;
        CC_PUSH(heap, stack, (visit){root, nodes[root].first_child, 0, false});
        while (stack.count) {
            visit *top = stack.items + stack.count - 1;
            const int32_t child = top->next_child;
            if (child >= 0) {
                top->next_child = nodes[child].next_sibling;
                CC_PUSH(heap, stack, (visit){child, nodes[child].first_child, 0, false});
                continue;
            }
            write_vertex(&self, top);
            if (!--stack.count || top[-1].has_table) emit(&self, CC_UNION, 0, 0, 0);
            if (!stack.count) break;
            top[-1].has_table = true;
            top[-1].slots |= scope_slots(&self, top->vertex);
        }
        cc_poll(heap);
    }
    return self.program;
}

static void export_program(cc_heap *heap, cc_instructions program, cc_instruction **out,
                           size_t *length) {
    const size_t bytes = program.count * sizeof *program.items;
    if (!(*out = malloc(bytes))) cc_fail(heap, CC_OUT_OF_MEMORY);
    memcpy(*out, program.items, bytes);
    *length = program.count;
}

cc_status cc_order_program(cc_control *control, const cc_graph *graph, const int32_t *order,
                           cc_instruction **program, size_t *length) {
    return CC_WITH_HEAP(
        control, export_program(heap, cc_compile_order(heap, graph, order), program, length));
}
