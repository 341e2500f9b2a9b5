#include "tables/partitions/nodes.h"

static void adopt(cc_bag_nodes *nodes, cc_bag_node *own, int32_t child) {
    cc_bag_node *below = nodes->items + child;
    below->parent = (int32_t)nodes->count;
    own->first = below->first;
    CC_EACH_SLOT(below, slot) own->bag[slot] = below->bag[slot];
}

cc_bag_nodes cc_plan_bags(cc_heap *heap, const cc_instruction *program, size_t length) {
    cc_bag_nodes nodes = {0};
    CC_LIST(int32_t) stack = {0};
    for (const cc_instruction *op = program; op < program + length; op++) {
        cc_bag_node own = {op, op, op, -1, -1, -1};
        cc_fill(own.bag, CC_PARTITION_SLOTS, -1);
        if (op->code == CC_UNION) adopt(&nodes, &own, own.right = stack.items[--stack.count]);
        if (op->code != CC_START) adopt(&nodes, &own, own.left = stack.items[--stack.count]);
        for (; op->code == CC_OPEN || op->code == CC_EDGE; own.last = ++op) {
            if (op->slot >= CC_PARTITION_SLOTS) cc_fail(heap, CC_TOO_WIDE);
            if (op->code == CC_OPEN) own.bag[op->slot] = op->vertex;
        }
        if (op->code == CC_LEAVE) own.bag[op->slot] = -1;
        CC_PUSH(heap, stack, (int32_t)nodes.count);
        CC_PUSH(heap, nodes, own);
    }
    cc_free(heap, stack.items);
    return nodes;
}
