/* Solving has kept each entry's origin. Counting has kept the tables, and does their jobs again. */
#include "tables/partitions/recover.h"

#include "graphs/graph.h"
#include "tables/partitions/groups.h"
#include "tables/partitions/jobs.h"

typedef cc_partition_engine engine;

/* Find an origin for each drawing's entry, in proportion to the solutions that it brings. */
static void draw_origins(engine *self, size_t count) {
    const cc_partition_table *made = self->at->table;
    cc_group_maker *maker = self->makers;
    int64_t *firsts = CC_NEW(self->heap, int64_t, made->count);
    memset(firsts, -1, made->count * sizeof *firsts);
    for (size_t i = 0; i < count; i++) {
        cc_drawing *own = self->drawings + i;
        own->next = firsts[own->entry], firsts[own->entry] = (int64_t)i;
        own->remaining = cc_random_unit(&self->inquiry->seed);
    }
    cc_list_group_jobs(self);
    for (const cc_group *group = made->groups; group < made->groups + made->group_count; group++) {
        maker->draft.entries.count = maker->firsts.count = 0;
        for (size_t i = group->first; i < group->first + group->count; i++) {
            if (firsts[i] < 0) continue;
            CC_PUSH(self->heap, maker->draft.entries, made->entries[i]);
            CC_PUSH(self->heap, maker->firsts, firsts[i]);
        }
        if (!maker->firsts.count) continue;
        cc_index_from(&maker->draft, 0, maker->firsts.count);
        const size_t target = cc_number_of(&self->states, (cc_partial){group->states});
        cc_do_jobs(self, maker, self->targets.items + target);
        cc_poll(self->heap);
    }
    cc_free(self->heap, firsts);
}

static void write_decisions(const engine *self, uint32_t decisions, uint8_t *solution) {
    const cc_costs *costs = &self->problem->costs;
    for (int i = 0; i < self->at->op_count; i++) {
        const cc_op *op = self->at->ops + i;
        if (op->code == CC_LEAVE || op->code == CC_ENTER)
            solution[op->index] = decisions % (1 << CC_CHOICE_BITS);
        if (op->code == CC_EDGE && costs->edges)
            solution[costs->vertex_count + op->index] = decisions >> (CC_CHOICE_BITS + i) & 1;
    }
}

/* Through all nodes, the right child first. */
void cc_recover_from_partitions(engine *self) {
    cc_inquiry *inquiry = self->inquiry;
    const size_t count = CC_MAX(inquiry->samples, 1);
    cc_drawing *drawings = self->drawings = CC_ZEROS(self->heap, cc_drawing, count);
    CC_LIST(uint32_t) waiting = {0}; /* The entries of left children. */
    self->limit = CC_INFINITE;
    for (size_t index = self->nodes.count; --index;) {
        cc_bag_node *at = self->nodes.items + index;
        cc_turn_to(self, at);
        if (at->left < 0) {
            for (size_t i = count; i--;) drawings[i].entry = waiting.items[--waiting.count];
            continue;
        }
        if (inquiry->samples)
            draw_origins(self, count);
        else
            drawings->origin = at->origins[drawings->entry];
        for (size_t i = 0; i < count; i++) {
            const cc_origin from = drawings[i].origin;
            if (at->right >= 0) CC_PUSH(self->heap, waiting, from.left);
            drawings[i].entry = at->right < 0 ? from.left : from.right;
            write_decisions(self, from.right, inquiry->solutions + i * inquiry->solution_bytes);
        }
    }
}
