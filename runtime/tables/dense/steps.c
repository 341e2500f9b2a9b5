/* A tile is the entries that agree on some axes which no pass of the pipeline touches. All tiles
 * have one shape, so each pass is planned once. Between passes a tile lies in its thread's buffer.
 * If other axes must go into the lanes first, that is done on the way into the buffer.
 */
#include "tables/dense/steps.h"

#include "base/parallel.h"
#include "tables/dense/copy.h"
#include "tables/dense/lanes.h"
#include "tables/dense/passes.h"
#include "tables/dense/table.h"
#include "tables/fuse.h"

enum { MOST_PASSES = 2 * CC_MAX_OPS };
static const double BYTE_WORK = 0.05, PASS_WORK = 200;

/* The passes that a pipeline has been given so far. */
typedef struct {
    cc_array shape;   /* Of the whole table after them. */
    uint64_t touched; /* A set of slots. */
    size_t largest;   /* Of the whole tables between them, in bytes. */
    cc_cost base, greatest;
    double work;
} reach;

typedef struct {
    const cc_dense_run *run;
    const char *in;
    char *out;
    size_t tile_bytes, buffer_bytes;
    cc_axis outer[CC_MAX_AXES]; /* The axes that count the tiles, with the input's strides. */
    cc_copying packing;         /* Of a tile, if it has any matrices. */
    int pass_count;
    cc_pass_kernel **kernels;
    cc_pass *passes;
} pipeline;

static bool counts_tiles(const cc_array *array, const cc_axis *axis, uint64_t touched) {
    return axis >= array->axes + array->lane_count && axis->stride && !(touched >> axis->slot & 1);
}

/* Add some passes, unless their tiles would be too large, or would need a transposition or wider
 * entries first. A pipeline's first kernel is always taken. */
static bool extend(cc_dense_run *run, const cc_array *in, reach *self,
                   const cc_planned_pass *passes, int count) {
    reach next = *self;
    next.shape = cc_copy_plan(run, &self->shape, count);
    for (const cc_planned_pass *pass = passes; pass < passes + count; pass++) {
        for (int i = 0; i < in->lane_count; i++)
            if (pass->touched >> in->axes[i].slot & 1) return false;
        const size_t bytes = cc_shape_after(run, pass, &next.shape);
        next.touched |= pass->touched;
        next.largest = CC_MAX(next.largest, bytes);
        next.base += pass->base, next.greatest += pass->rise;
        next.work += PASS_WORK + BYTE_WORK * bytes;
    }
    size_t tile = next.largest, entries = 1;
    for (const cc_axis *axis = in->axes; axis < in->axes + in->count; axis++) {
        if (counts_tiles(in, axis, next.touched)) tile /= cc_size(axis);
        if (axis < in->axes + in->lane_count) entries *= cc_size(axis);
    }
    const bool outgrows_lanes = cc_filling(run, entries) <= 0.5 && next.largest > 8 * self->largest;
    if (self->largest &&
        (tile > CC_TUNED(run->heap, dense_tile) || outgrows_lanes || next.greatest >= run->room))
        return false;
    *self = next;
    return true;
}

static void run_tile(void *context, int thread, size_t tile) {
    const pipeline *self = context;
    const char *from = self->in;
    size_t index = tile;
    for (const cc_axis *axis = self->outer; index; index /= cc_size(axis++))
        from += index % cc_size(axis) * axis->stride;
    char *buffer = self->run->buffers[thread].data;
    if (self->packing.matrix_count) {
        cc_copy_on_this_thread(&self->packing, buffer + self->buffer_bytes, from);
        from = buffer + self->buffer_bytes;
    }
    for (int i = 0; i < self->pass_count; i++) {
        char *to = i == self->pass_count - 1 ? self->out + tile * self->tile_bytes
                                             : buffer + i % 2 * self->buffer_bytes;
        self->kernels[i](self->passes + i, (uintptr_t)to, (uintptr_t)from);
        from = to;
    }
}

static cc_dense_table *run_pipeline(cc_dense_run *run, const cc_array *in, bool is_reordered,
                                    const reach *whole, const cc_planned_pass *passes, int count) {
    pipeline self;
    self.run = run, self.in = in->data, self.pass_count = 0;
    self.kernels = CC_PLAN(run, cc_pass_kernel *, count);
    self.passes = CC_PLAN(run, cc_pass, count);
    uint64_t outer_slots = 0;
    size_t tiles = 1;
    for (int i = in->count; i-- && whole->largest > tiles * CC_TUNED(run->heap, dense_tile);)
        if (counts_tiles(in, in->axes + i, whole->touched)) {
            outer_slots |= cc_bit(in->axes[i].slot);
            tiles *= cc_size(in->axes + i);
        }
    cc_array shape = cc_copy_plan(run, in, count);
    int outer_count = shape.count = 0;
    for (const cc_axis *axis = in->axes; axis < in->axes + in->count; axis++)
        *(outer_slots >> axis->slot & 1 ? self.outer + outer_count++ : shape.axes + shape.count++) =
            *axis;
    self.packing = is_reordered ? cc_plan_packing(run, &shape) : (cc_copying){0};

    for (const cc_planned_pass *pass = passes; pass < passes + count; pass++) {
        const cc_array before = cc_copy_plan(run, &shape, 0);
        const size_t bytes = cc_shape_after(run, pass, &shape);
        if (!pass->kernel) continue;
        self.tile_bytes = bytes;
        self.kernels[self.pass_count] = pass->kernel;
        self.passes[self.pass_count++] = cc_plan_pass(run, pass, &before, &shape);
    }
    for (int i = 0; i < outer_count; i++) shape.axes[shape.count++] = self.outer[i];
    cc_dense_table *table = cc_new_dense(run, &shape, cc_pack(run, &shape));
    table->base = whole->base, table->greatest = whole->greatest;
    self.out = table->array.data;
    self.buffer_bytes = CC_MAX(whole->largest / tiles, self.packing.rows * self.packing.row_bytes);
    const double work = whole->work + self.packing.work * tiles;
    const int threads = (int)CC_MIN((size_t)run->heap->control->threads, tiles);
    for (int i = 0; i < threads; i++) cc_reserve(run, run->buffers + i, 2 * self.buffer_bytes);
    run->heap->control->tiles += tiles > 1 ? tiles : 0;
    cc_spend(run->heap, work);
    cc_parallel(run->heap, threads, tiles, work, run_tile, &self);
    return table;
}

/* A step that only opens positions moves no entry, but its table must be its own. */
static cc_dense_table *only_open(cc_dense_run *run, reach *whole) {
    cc_dense_table *table = cc_packed(run, &whole->shape);
    table->base = whole->base, table->greatest = whole->greatest;
    return table;
}

/* Small tables are kept for recovery, and so are those that it has made small by knowing more. */
static bool may_follow(const cc_dense_run *run, const cc_node *node, const reach *self) {
    const cc_node *next = node + 1;
    const size_t index = node - run->tree.nodes;
    return next->right < 0 && next->left >= 0 && self->largest > CC_TUNED(run->heap, dense_tile) &&
           (!run->known || run->known[index] == run->known[index + 1]);
}

cc_dense_table *cc_dense_steps(cc_dense_run *run, cc_node **node, const cc_node *limit,
                               cc_dense_table *input) {
    cc_planned_pass passes[MOST_PASSES];
    int count = cc_cut_step(run, *node, passes), done = 0;
    cc_cost rise = 0;
    for (int i = 0; i < count; i++) rise += passes[i].rise;
    if (input->greatest + rise >= run->room) cc_normalise(run, input);
    if (input->greatest + rise >= run->room) cc_fail(run->heap, CC_OVERFLOW);

    cc_dense_table *table = NULL;
    do {
        const cc_dense_table *source = table ? table : input;
        uint64_t now = 0, soon = 0;
        for (int i = done; i < count; i++) {
            soon |= passes[i].touched;
            if (!now && passes[i].kernel) now = passes[i].touched;
        }
        cc_array in = cc_needed(run, *node, source);
        const bool is_reordered = cc_arrange(run, *node, &in, now, soon);
        reach self = {in, .base = source->base, source->greatest};

        const int first = done;
        while (done < count && extend(run, &in, &self, passes + done, 1)) done++;
        while (done == count && count <= CC_MAX_OPS && *node < limit &&
               may_follow(run, *node, &self)) {
            const int more = cc_cut_step(run, *node + 1, passes + count);
            if (!extend(run, &in, &self, passes + count, more)) break;
            done = count += more;
            ++*node;
        }
        cc_dense_table *next =
            self.largest ? run_pipeline(run, &in, is_reordered, &self, passes + first, done - first)
                         : only_open(run, &self);
        cc_drop_dense(run, table);
        table = next;
    } while (done < count);
    return table;
}
