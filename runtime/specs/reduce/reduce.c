/* The loop over the rules. A change wakes its vertex's neighbours. Some rules look further than
 * that, so all vertices are woken again for as long as that pays. */
#include "specs/reduce/reducer.h"

static void tidy(cc_local_reducer *self, int32_t v) {
    cc_arc *next = self->arcs[v].first;
    CC_EACH_LIVE_ARC(self, v, arc) *next++ = *arc;
    self->arcs[v].end = next;
}

static void visit(cc_local_reducer *self, int32_t v) {
    tidy(self, v);
    cc_drop_impossible(self, v);
    if (self->out->is_infeasible) return;
    cc_remove_idle_edges(self, v);
    tidy(self, v);
    cc_drop_implied_demands(self, v);
    if (self->spec->is_plain && !self->out->keeps_count) cc_drop_replaceable(self, v);
}

static void reduce(cc_heap *heap, const cc_local_instance *instance, cc_local_reduction *out) {
    const int32_t size = instance->size;
    cc_local_reducer self = {
        heap,
        instance,
        instance->spec,
        out,
        instance->allowed,
        cc_incidence(heap, instance->size, instance->ends, instance->edge_count),
        CC_ZEROS(heap, bool, size),
        CC_NEW(heap, int32_t, size),
        .is_queued = CC_ZEROS(heap, bool, size)};
    int32_t most = 0;
    for (int32_t v = 0; v < size; v++) {
        most = CC_MAX(most, cc_arc_count(&self, v));
        out->is_infeasible |= !self.allowed[v];
        CC_EACH_ARC(self.arcs[v], arc) {
            self.has_parallel_edges[v] |= arc > self.arcs[v].first && arc->to == arc[-1].to;
        }
    }
    self.sets = CC_NEW(heap, uint64_t, most + 1);
    self.masks = CC_NEW(heap, uint8_t, most + 1);
    self.vertices = CC_NEW(heap, int32_t, most + 1);

    const double allowed =
        CC_TUNED(heap, rules_edge_work) * ((double)size + instance->edge_count + 1e3);
    do {
        self.changes = 0;
        for (int32_t v = 0; v < size; v++)
            if (cc_arc_count(&self, v) || !out->idle) cc_wake(&self, v);
        while (self.waiting && !out->is_infeasible && heap->control->work < allowed) {
            const int32_t v = self.queue[self.head];
            self.head = (self.head + 1) % size, self.waiting--;
            self.is_queued[v] = false;
            visit(&self, v);
            cc_spend(heap, 50 + self.work);
            self.work = 0;
        }
    } while (self.changes > size / CC_TUNED(heap, vertices_per_pass));
}

cc_status cc_reduce_locally(cc_control *control, const cc_local_instance *instance,
                            cc_local_reduction *reduction) {
    return CC_WITH_HEAP(control, reduce(heap, instance, reduction));
}
