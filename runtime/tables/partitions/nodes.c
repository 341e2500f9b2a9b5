#include "tables/partitions/nodes.h"

#include "base/tuning.h"

typedef struct {
    cc_heap *heap;
    cc_bag_nodes nodes;
    CC_LIST(int32_t) stack;
    cc_op *next;
    bool is_open; /* Whether the last node is a step that can take further instructions. */
    int edges;    /* Those of that step. */
} planner;

static void add_node(planner *self, int children) {
    const int32_t index = (int32_t)self->nodes.count;
    cc_bag_node own = {self->next, 0, -1, -1, -1, index};
    if (children > 1) {
        own.right = self->stack.items[--self->stack.count];
        self->nodes.items[own.right].parent = index;
    }
    if (children > 0) {
        own.left = self->stack.items[--self->stack.count];
        self->nodes.items[own.left].parent = index;
        own.first = self->nodes.items[own.left].first;
    }
    CC_PUSH(self->heap, self->stack, index);
    CC_PUSH(self->heap, self->nodes, own);
    self->is_open = children == 1, self->edges = 0;
}

static void add_op(planner *self, const cc_instruction *op, int32_t index) {
    if (!self->is_open) add_node(self, 1);
    const int other = op->code == CC_EDGE || op->code == CC_MERGE ? op->other : op->slot;
    *self->next++ = (cc_op){op->code, op->slot, other, .index = index};
    self->is_open = ++self->nodes.items[self->nodes.count - 1].op_count < CC_STEP_OPS &&
                    op->code != CC_LEAVE && op->code != CC_ENTER;
}

/* A vertex enters the bag as late as it can. Outcomes multiply, so edges that have several get
 * steps of their own, between which equal entries merge. */
cc_bag_nodes cc_plan_bags(cc_heap *heap, const cc_partition_problem *problem) {
    planner self = {heap, .next = CC_NEW(heap, cc_op, problem->length)};
    const double most_edges = problem->spec->branches ? CC_TUNED(heap, step_edges) : CC_STEP_OPS;
    const cc_instruction *waiting[CC_PLACES];
    uint32_t unopened = 0;
    int32_t edge = 0;
    for (const cc_instruction *op = problem->program; op < problem->program + problem->length;
         op++) {
        if (op->slot >= CC_PLACES || op->other >= CC_PLACES) cc_fail(heap, CC_TOO_WIDE);
        if (op->code == CC_OPEN) {
            waiting[op->slot] = op, unopened |= 1u << op->slot;
            continue;
        }
        const bool is_edge = op->code == CC_EDGE;
        const uint32_t due = is_edge ? unopened & (1u << op->slot | 1u << op->other) : unopened;
        self.is_open &= !is_edge || self.edges < most_edges;
        CC_EACH_BIT(due, slot) add_op(&self, waiting[slot], waiting[slot]->vertex);
        unopened &= ~due;
        if (op->code == CC_START || op->code == CC_UNION)
            add_node(&self, op->code == CC_UNION ? 2 : 0);
        else
            add_op(&self, op, is_edge ? edge++ : op->vertex);
        self.edges += is_edge;
        cc_poll(heap);
    }
    add_node(&self, 1);
    cc_free(heap, self.stack.items);
    return self.nodes;
}

/* Keep the child's origins that the parent's refer to. */
static void compact(cc_heap *heap, cc_bag_node *child, cc_bag_node *parent, bool is_left) {
    uint32_t *numbers = CC_ZEROS(heap, uint32_t, child->origin_count), count = 0;
    cc_origin *kept = CC_NEW(heap, cc_origin, CC_MIN(child->origin_count, parent->origin_count));
    for (cc_origin *own = parent->origins; own < parent->origins + parent->origin_count; own++) {
        uint32_t *below = is_left ? &own->left : &own->right;
        if (!numbers[*below]) kept[count] = child->origins[*below], numbers[*below] = ++count;
        *below = numbers[*below] - 1;
    }
    cc_spend(heap, 100 + 3.0 * parent->origin_count);
    cc_free(heap, numbers), cc_free(heap, child->origins);
    child->origins = kept, child->origin_count = count;
}

size_t cc_collect_origins(cc_heap *heap, const cc_bag_nodes *nodes) {
    size_t left = 0;
    for (int32_t index = (int32_t)nodes->count; index--;) {
        cc_bag_node *own = nodes->items + index;
        if (!own->table && own->origin_count > 1)
            compact(heap, own, nodes->items + own->parent, nodes->items[own->parent].left == index);
        left += own->origin_count;
    }
    return left;
}
