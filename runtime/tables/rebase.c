#include "tables/rebase.h"

#include "tables/parallel.h"
#include "tables/walk.h"

static const double WORD_WORK = 2, BLOCK_WORK = 200;

const cc_view *cc_whole_view(cc_whole *whole, const cc_algebra *algebra) {
    whole->dim = (uint8_t)algebra->state_count;
    for (int state = 0; state < algebra->state_count; state++)
        whole->members[state] = (uint8_t)state;
    whole->member_lists[0] = whole->members;
    whole->view = (cc_view){.class_count = 1,
                            .dims = &whole->dim,
                            .members = whole->member_lists,
                            .forward = CC_SAME,
                            .backward = CC_SAME};
    return &whole->view;
}

typedef struct {
    const cc_table *source;
    const cc_layout *narrow; /* The layout of the side that is not whole. */
    uint64_t slots;
} regrouping;

/* Where a narrow block lies within the whole one. */
static cc_walk place_of(cc_worker *worker, const regrouping *self, cc_key key) {
    const cc_run *run = worker->run;
    cc_stride axes[CC_MAX_AXES];
    size_t stride = 1;
    for (int i = 0; i < self->narrow->axes.count; i++) {
        const int slot = self->narrow->axes.slots[i], class = cc_class(run, key, slot);
        const cc_view *view = cc_view_of(run, self->narrow, slot);
        const bool widened = self->slots >> slot & 1;
        axes[i] = (cc_stride){view->dims[class], stride, widened ? view->members[class] : NULL};
        stride *= widened ? run->algebra->state_count : axes[i].dim;
    }
    return cc_plan_walk(worker, axes, self->narrow->axes.count);
}

static void widen(cc_worker *worker, const void *context, const cc_job *job) {
    const regrouping *self = context;
    const cc_block *block = self->source->blocks + job->left;
    cc_poll(worker->run->heap);
    cc_walk walk = place_of(worker, self, block->key);
    for (size_t l = 0; l < block->layer_count; l++)
        cc_scatter(&walk, cc_draft_words(worker, block->layers[l].cost), block->layers[l].words);
}

static void cut(cc_worker *worker, const void *context, const cc_job *job) {
    const regrouping *self = context;
    const cc_block *block = self->source->blocks + job->left;
    cc_walk walk = place_of(worker, self, job->key);
    for (size_t l = 0; l < block->layer_count; l++)
        cc_gather(&walk, cc_draft_layer(worker, block->layers[l].cost)->words,
                  block->layers[l].words);
}

typedef struct {
    const cc_layout *layout;
    const cc_block *block;
    cc_kernel *kernel;
} basis_change;

static void change_layer(cc_worker *worker, void *context, size_t layer) {
    const basis_change *self = context;
    cc_word *words = self->block->layers[layer].words;
    size_t run_length = 1;
    for (int i = 0; i < self->layout->axes.count; i++) {
        const int slot = self->layout->axes.slots[i];
        const int dim = cc_dim(worker->run, self->layout, self->block->key, slot);
        cc_poll(worker->run->heap);
        if (self->layout->viewed >> slot & 1)
            self->kernel(words, words,
                         &(cc_shape){self->block->size / run_length / dim, 1, run_length}, NULL);
        run_length *= dim;
    }
}

static void list_classes(cc_run *run, const cc_view *view, uint64_t slots, cc_job job) {
    if (!slots) {
        CC_PUSH(run->heap, run->jobs, job);
        return;
    }
    for (int class = 0; class < view->class_count; class++) {
        cc_key key = job.key | cc_field_of(run, __builtin_ctzll(slots), class);
        list_classes(run, view, slots & (slots - 1), (cc_job){key, job.left, 0});
    }
}

cc_table *cc_rebase(cc_run *run, const cc_table *table, uint64_t slots, const cc_view *view) {
    cc_whole storage;
    const cc_layout wide = {table->layout.axes, cc_whole_view(&storage, run->algebra), slots};
    const cc_key fields = cc_fields_mask(run, slots);
    for (size_t i = 0; i < table->count; i++)
        CC_PUSH(run->heap, run->jobs, (cc_job){table->blocks[i].key & ~fields, (uint32_t)i, 0});
    cc_table *whole =
        cc_build(run, &(cc_recipe){.layout = wide,
                                   .work = WORD_WORK * table->bytes / sizeof(cc_word),
                                   .context = &(regrouping){table, &table->layout, slots},
                                   .fill = widen});

    cc_kernel_id change = view->forward;
    if (change == CC_SAME && table->layout.viewed) change = table->layout.view->backward;
    for (size_t i = 0; i < whole->count && change != CC_SAME; i++) {
        const cc_block *block = whole->blocks + i;
        cc_parallel(run, block->layer_count, WORD_WORK * block->layer_count * block->size,
                    change_layer, &(basis_change){&wide, block, run->kernels[change]});
    }

    const cc_layout narrow = {table->layout.axes, view, view == run->algebra->states ? 0 : slots};
    for (size_t i = 0; i < whole->count; i++)
        list_classes(run, view, slots, (cc_job){whole->blocks[i].key, (uint32_t)i, 0});
    double work = WORD_WORK * whole->bytes / sizeof(cc_word) + BLOCK_WORK * run->jobs.count;
    cc_table *result = cc_build(run, &(cc_recipe){.layout = narrow,
                                                  .work = work,
                                                  .context = &(regrouping){whole, &narrow, slots},
                                                  .fill = cut});
    cc_drop(run, whole);
    return result;
}
