/* The loop of local search under constraints. Windows grow while they are quick to solve. */
#include <math.h>

#include "base/tuning.h"
#include "specs/constrained/solving.h"

enum { MEMBER_WORK = 3000 };

/* A window that lies apart from a connected subgraph can hardly change. */
static bool is_central(const cc_linked_window *self, int32_t v) {
    const uint8_t *members = self->search->spec->members;
    bool is_empty = true;
    for (int c = 0; c < self->search->choice_count; c++)
        is_empty &= !(members[c] & CC_CONNECTED && self->counts[c]);
    return is_empty || members[self->search->choices[v]] & CC_CONNECTED;
}

/* Returns whether the window was solved within its work. */
static bool is_quick(cc_linked_window *self) {
    const double fixed = MEMBER_WORK * (double)self->members.count;
    cc_control own = *self->heap->control;
    own.threads = 1, own.work = 0, own.work_limit = 3 * (fixed + self->search->window_work);
    const cc_status status = CC_WITH_HEAP(&own, cc_solve_linked_window(heap, self));
    if (status == CC_UNEXPLAINED) cc_fail(self->heap, status);
    cc_spend(self->heap, fixed + own.work);
    return status == CC_OK && own.work < self->search->window_work;
}

/* A centre is the next vertex that no window of this pass has freed. */
static void run(cc_heap *heap, const cc_linked_search *search) {
    const int32_t size = search->size;
    cc_linked_window self = {heap,
                             search,
                             cc_incidence(heap, size, search->ends, search->edge_count),
                             search->seed,
                             .places = cc_fill(CC_NEW(heap, int32_t, size), size, CC_UNSEEN),
                             CC_NEW(heap, uint8_t, size),
                             cc_fill(CC_NEW(heap, int32_t, size), size, -1)};
    for (int32_t v = 0; v < size; v++) self.counts[search->choices[v]]++;
    int64_t *freed_in = CC_ZEROS(heap, int64_t, size);
    const int32_t stride = size % 7919 ? 7919 : 1; /* A prime, so that a pass meets every vertex. */
    int64_t centre = cc_random_below(&self.random, size);
    double wanted = CC_TUNED(heap, linked_size);
    for (int64_t turn = size; size && heap->control->work < search->work; turn++) {
        centre = (centre + stride) % size;
        cc_spend(heap, 20);
        if (freed_in[centre] == turn / size || !is_central(&self, (int32_t)centre)) continue;
        self.heat = search->coldest +
                    search->hottest * fmax(1 - 1.25 * heap->control->work / search->work, 0);
        cc_cut_out_window(&self, (int32_t)centre, (int32_t)wanted);
        for (int32_t m = 0; m < self.free_count; m++) freed_in[self.members.items[m]] = turn / size;
        wanted = fmin(fmax(wanted * (is_quick(&self) ? 1.1 : 0.85), 1), size);
    }
}

cc_status cc_search_linked(cc_control *control, const cc_linked_search *search) {
    return CC_WITH_HEAP(control, run(heap, search));
}
