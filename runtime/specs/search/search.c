/* The loop of local search. It goes through the vertices in turn, while the noise falls. */
#include <math.h>

#include "base/parallel.h"
#include "specs/search/single.h"
#include "specs/search/window.h"

enum { MOST_AT_ONCE = 32, WINDOW_WORK = 3000, MEMBER_WORK = 900 };

typedef struct {
    cc_heap *heap;
    cc_window_search *search;
    double began;
} schedule;

static bool goes_on(const schedule *self) {
    return self->heap->control->work - self->began < self->search->work;
}

static double heat_of(const schedule *self) {
    const cc_window_search *search = self->search;
    const double done = (self->heap->control->work - self->began) / (search->work + 1);
    return search->hottest + fmin(done, 1) * (search->coldest - search->hottest);
}

/* The last sweep has no noise, so that no vertex is left with a choice that it could better. */
static void sweep(const schedule *plan, cc_assignment *assignment) {
    const int32_t size = assignment->given.instance.size;
    ptrdiff_t most = 0;
    for (int32_t v = 0; v < size; v++)
        most = CC_MAX(most, assignment->arcs[v].end - assignment->arcs[v].first);
    cc_picks *picks = CC_NEW(plan->heap, cc_picks, most);
    for (bool is_last = false; !is_last;) {
        is_last = !goes_on(plan);
        const double heat = is_last ? 0 : heat_of(plan);
        for (int32_t v = 0; v < size; v++)
            cc_spend(plan->heap, cc_choose_anew(assignment, v, heat, picks));
    }
}

typedef struct {
    cc_growth growth;
    const cc_window_search *search;
    double heat;
    cc_window windows[MOST_AT_ONCE];
} batch;

static void solve_one(void *context, int thread, size_t index) {
    batch *self = context;
    cc_solve_window(&self->growth, self->search, self->heat, self->windows + index);
}

/* A centre is the next vertex that no window of this pass has freed. */
typedef struct {
    int32_t *freed_in, pass, size, stride, next, left;
} centres;

static int32_t next_centre(centres *self) {
    for (;;) {
        if (!self->left--) self->left = self->size - 1, self->pass++;
        self->next = (int32_t)(((int64_t)self->next + self->stride) % self->size);
        if (self->freed_in[self->next] < self->pass) return self->next;
    }
}

static void solve_windows(const schedule *plan, cc_assignment *assignment) {
    cc_heap *heap = plan->heap;
    cc_window_search *search = plan->search;
    const int32_t size = assignment->given.instance.size;
    const int32_t stride = size % 7919 ? 7919 : 1; /* A prime, so that a pass meets every vertex. */
    centres from = {CC_ZEROS(heap, int32_t, size), 0, size, stride,
                    cc_random_below(&assignment->random, size)};
    batch self = {cc_growth_of(assignment, search->width), search};
    const double at_once =
        fmin(size / (CC_TUNED(heap, window_spacing) * search->size), MOST_AT_ONCE);
    while (goes_on(plan)) {
        size_t count = 0;
        for (int i = 0; i < fmax(at_once, 1); i++) {
            cc_grow_window(&self.growth, next_centre(&from), search->size);
            cc_window *window = self.windows + count;
            *window = (cc_window){self.growth.first, (int32_t)self.growth.members.count,
                                  cc_random(&assignment->random), *heap->control};
            window->control.threads = 1, window->control.work = 0;
            count += window->end > window->first;
        }
        self.heat = heat_of(plan);
        double work = WINDOW_WORK * fmax(at_once, 1) + MEMBER_WORK * self.growth.members.count;
        cc_parallel(heap, heap->control->threads, count, work, solve_one, &self);
        for (size_t i = 0; i < count; i++) work += self.windows[i].control.work;
        CC_EACH(self.growth.members, member) {
            if (member->is_free) from.freed_in[member->vertex] = from.pass;
        }
        cc_close_windows(&self.growth);
        cc_spend(heap, work + self.growth.work);
        self.growth.work = 0;
    }
}

static void run(cc_heap *heap, const cc_assigned *given, cc_window_search *search) {
    if (!given->instance.size) return;
    cc_assignment *assignment = cc_assignment_of(
        heap, given,
        cc_incidence(heap, given->instance.size, given->instance.ends, given->instance.edge_count),
        search->seed);
    (search->width ? solve_windows : sweep)(&(schedule){heap, search, heap->control->work},
                                            assignment);
}

cc_status cc_search_windows(cc_control *control, const cc_assigned *assigned,
                            cc_window_search *search) {
    return CC_WITH_HEAP(control, run(heap, assigned, search));
}
