#include "tables/chain.h"

#include <math.h>

#include "tables/step.h"
#include "tables/tiles.h"

/* A long chain needs tiles that fit a core's own cache. A short one can use the shared cache. */
enum { SHORT_CHAIN = 3, LONG_CHAIN = 8 };
enum { CHAINED_FROM = 8 << 20, LARGE_TILE = 16 << 20, SMALL_TILE = 1 << 20 };

const cc_node *cc_chain_end(const cc_run *run, const cc_node *first, const cc_node *limit,
                            const cc_axes *axes, double bytes) {
    const cc_node *last = NULL;
    if (bytes < CHAINED_FROM || run->algebra->states->class_count < 2) return last;
    uint64_t idle = cc_slot_set(axes);
    for (const cc_node *node = first; node <= limit && node - first < LONG_CHAIN; last = node++) {
        if (node->right >= 0 || node->left < 0 || node->axes.count > axes->count + 1) break;
        idle &= ~cc_touched_slots(node);
        const double tile = ldexp(bytes, -cc_popcount(idle));
        if (tile > (node - first < SHORT_CHAIN ? LARGE_TILE : SMALL_TILE)) break;
    }
    return last;
}

/* A step, or the rearrangement before it. On its own, that is done once a block and not once a job.
 */
typedef struct {
    cc_node node;
    cc_forest *forest;
} stage;

typedef struct {
    stage stages[2 * LONG_CHAIN];
    cc_forest forests[LONG_CHAIN];
    cc_passes passes;
} chain;

static cc_table *pass(cc_run *run, const void *context, int number, const cc_table *input,
                      double *work) {
    const stage *own = (const stage *)context + number;
    return own->node.sources ? cc_arrange_loose(run, &own->node, input)
                             : cc_step_loose(run, &own->node, input, own->forest, work);
}

static void open_chain(chain *self, cc_run *run, const cc_node *first, const cc_node *last,
                       double bytes) {
    cc_passes *passes = &self->passes;
    *passes = (cc_passes){.context = self->stages, pass, {last->axes}};
    for (const cc_node *node = first; node <= last; node++) {
        run->heap->control->progress += node->op_count;
        passes->touched |= cc_touched_slots(node);
        if (node->sources) self->stages[passes->pass_count++] = (stage){*node};
        stage *step = self->stages + passes->pass_count++;
        *step = (stage){*node, cc_forest_init(self->forests + (node - first), run, node)};
        step->node.sources = NULL;
        cc_forest_add_bound(step->forest, node, bytes / sizeof(cc_word));
        passes->forest = step->forest;
    }
}

static cc_table *close_chain(chain *self, cc_table *result) {
    for (int i = 0; i < self->passes.pass_count; i++) cc_forest_release(self->stages[i].forest);
    return result;
}

cc_table *cc_run_chain(cc_run *run, const cc_node *first, const cc_node *last,
                       const cc_table *input, cc_pool *spent) {
    chain self;
    open_chain(&self, run, first, last, (double)input->bytes);
    self.passes.pins = cc_pins_of(run, &input->layout.axes);
    return close_chain(&self, cc_run_in_tiles(run, &self.passes, input, spent));
}

cc_table *cc_build_with_chain(cc_run *run, const cc_recipe *recipe, const cc_node *first,
                              const cc_node *last, double bytes) {
    cc_spend(run->heap, recipe->work);
    chain self;
    open_chain(&self, run, first, last, bytes);
    return close_chain(&self, cc_build_in_tiles(run, &self.passes, recipe));
}
