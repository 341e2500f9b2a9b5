/* One pass over the instructions, with a stack of nodes in place of the stack of tables. */
#include "tables/fuse.h"

#include "base/tuning.h"

typedef struct {
    cc_heap *heap;
    int key_bits, edge_bits;
    CC_LIST(cc_node) nodes;
    CC_LIST(int32_t) stack; /* Nodes, or -1 for the table without positions. */
    cc_op *next_op;
    int32_t edge_count;

    bool fusing; /* Whether the last node is a step that can take more. */
    bool has_choice, past_opening;
    int path_bits;
} compiler;

static void add_node(compiler *self, int32_t left, int32_t right) {
    const int32_t index = (int32_t)self->nodes.count;
    cc_node node = {
        .left = left, .right = right, .first = index, .parent = -1, .ops = self->next_op};
    if (left >= 0) node.first = self->nodes.items[left].first;
    if (left >= 0) node.slots = self->nodes.items[left].slots;
    if (right >= 0) node.slots |= self->nodes.items[right].slots;
    CC_PUSH(self->heap, self->nodes, node);
    if (left >= 0) self->nodes.items[left].parent = index;
    if (right >= 0) self->nodes.items[right].parent = index;
    self->stack.items[self->stack.count - 1] = index;
    self->fusing = right < 0;
    self->has_choice = self->past_opening = false;
    self->path_bits = 0;
}

/* A step opens its positions first, and at most one vertex makes its choice in it. */
static void add_op(compiler *self, const cc_instruction *instruction) {
    const cc_opcode code = instruction->code;
    const bool opens = code == CC_OPEN || code == CC_ENTER,
               chooses = code == CC_ENTER || code == CC_LEAVE;
    const bool binary = code == CC_EDGE || code == CC_MERGE;
    const int key_bits = self->key_bits;
    const int bits = chooses ? CC_CHOICE_BITS
                     : opens ? key_bits
                             : (code == CC_EDGE) * self->edge_bits;
    if ((instruction->slot + 1) * key_bits > CC_MAX_AXES) cc_fail(self->heap, CC_TOO_WIDE);
    if (!self->fusing || (opens && self->past_opening) || (chooses && self->has_choice) ||
        self->path_bits + bits > CC_PATH_BITS ||
        self->nodes.items[self->nodes.count - 1].op_count == CC_MAX_OPS)
        add_node(self, self->stack.items[self->stack.count - 1], -1);
    *self->next_op++ = (cc_op){.code = (uint8_t)code,
                               .slot = (uint8_t)instruction->slot,
                               .other = (uint8_t)(binary ? instruction->other : instruction->slot),
                               .index = code == CC_EDGE ? self->edge_count++ : instruction->vertex};
    cc_node *node = self->nodes.items + self->nodes.count - 1;
    node->op_count++;
    if (code != CC_EDGE) node->slots ^= (uint64_t)1 << instruction->slot;
    self->has_choice |= chooses;
    self->past_opening |= !opens;
    self->path_bits += bits;
    self->fusing = code != CC_LEAVE; /* The next vertex's edges belong with its own leaving. */
}

static void make_nodes(compiler *self, const cc_instruction *program, size_t length) {
    for (const cc_instruction *next = program; next < program + length; next++) {
        if (next->code == CC_START) {
            CC_PUSH(self->heap, self->stack, -1);
            self->fusing = false;
        } else if (next->code != CC_UNION) {
            add_op(self, next);
        } else {
            int32_t right = self->stack.items[--self->stack.count];
            int32_t *left = self->stack.items + self->stack.count - 1;
            if (*left >= 0 && right >= 0)
                add_node(self, *left, right);
            else if (right >= 0)
                *left = right;
        }
    }
    if (!self->nodes.count) add_node(self, -1, -1);
}

void cc_fuse(cc_nodes *tree, const cc_instruction *program, size_t length, int key_bits,
             int edge_bits) {
    cc_heap *heap = tree->heap;
    compiler self = {heap, key_bits, edge_bits, .next_op = CC_NEW(heap, cc_op, length)};
    make_nodes(&self, program, length);
    tree->nodes = self.nodes.items;
    tree->count = (int32_t)self.nodes.count;
    tree->allowance =
        CC_TUNED(heap, checkpoint_bytes) + CC_TUNED(heap, checkpoint_node_bytes) * tree->count;
}
