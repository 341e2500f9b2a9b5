#include "tables/chain.h"

#include <math.h>

#include "tables/step.h"
#include "tables/tiles.h"

/* A long chain needs tiles that fit a core's own cache. For a short one the shared cache will do.
 */
enum { SHORT_CHAIN = 3, LONG_CHAIN = 8 };
enum { CHAINED_FROM = 8 << 20, LARGE_TILE = 16 << 20, SMALL_TILE = 1 << 20 };

const cc_node *cc_chain_end(const cc_run *run, const cc_node *first, const cc_node *limit,
                            const cc_table *input) {
    const cc_axes *axes = &input->layout.axes;
    const cc_node *last = first;
    if (input->bytes < CHAINED_FROM || run->algebra->states->class_count < 2) return last;
    uint64_t idle = cc_slot_set(axes);
    for (const cc_node *node = first; node <= limit && node - first < LONG_CHAIN; last = node++) {
        if (node->right >= 0 || node->axes.count > axes->count + 1) break;
        if (node > first && run->nodes + node[-1].parent != node) break;
        idle &= ~cc_touched_slots(node);
        const double tile = ldexp(input->bytes, -cc_popcount(idle));
        if (tile > (node - first < SHORT_CHAIN ? LARGE_TILE : SMALL_TILE)) break;
    }
    return last;
}

typedef struct {
    const cc_node *first;
    cc_forest *forests[LONG_CHAIN];
} chain;

static cc_table *pass(cc_run *run, const void *context, int number, const cc_table *input,
                      double *work) {
    const chain *self = context;
    return cc_step_loose(run, self->first + number, input, self->forests[number], work);
}

cc_table *cc_run_chain(cc_run *run, const cc_node *first, const cc_node *last,
                       const cc_table *input) {
    const int count = (int)(last - first) + 1;
    chain self = {first};
    cc_passes passes = {
        .pins = cc_pins_of(run, &input->layout.axes), count, &self, pass, {last->axes}};
    cc_forest storage[LONG_CHAIN];
    for (int i = 0; i < count; i++) {
        passes.touched |= cc_touched_slots(first + i);
        passes.forest = self.forests[i] = cc_forest_init(storage + i, run, first + i);
        cc_forest_add_bound(self.forests[i], first + i, (double)input->bytes / sizeof(cc_word));
    }
    cc_table *table = cc_run_in_tiles(run, &passes, input);
    for (int i = 0; i < count; i++) cc_forest_release(self.forests[i]);
    return table;
}
