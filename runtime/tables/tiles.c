#include "tables/tiles.h"

#include "tables/parallel.h"

/* What one thread needs to run passes by itself. */
typedef struct {
    cc_run run;
    cc_arena between[2];
} bench;

typedef struct {
    const cc_passes *passes;
    cc_layout layout;
    cc_block *blocks; /* The input's, tile by tile. */
    size_t *starts;
    bench *benches;
    cc_table **results;
    double *work;
} tiling;

static void swap_output(cc_worker *worker, cc_arena *other) {
    const cc_arena own = worker->output;
    worker->output = *other;
    *other = own;
}

static void run_tile(cc_worker *worker, void *context, size_t tile) {
    const tiling *self = context;
    bench *own = self->benches + (worker - worker->run->workers);
    cc_table *table = &(cc_table){self->layout, self->blocks + self->starts[tile],
                                  self->starts[tile + 1] - self->starts[tile]};
    const cc_passes *passes = self->passes;
    for (int i = 0; i < passes->pass_count; i++) {
        cc_table *input = table;
        cc_arena *between = i + 1 < passes->pass_count ? own->between + i % 2 : &worker->output;
        if (between != &worker->output) cc_arena_reset(own->run.heap, between);
        swap_output(worker, between);
        table = passes->pass(&own->run, passes->context, i, input, self->work + tile);
        swap_output(worker, between);
        if (i) cc_free(own->run.heap, input);
    }
    self->results[tile] = table;
}

/* Returns the number of tiles. */
static size_t cut_into_tiles(cc_run *run, tiling *self, const cc_table *input) {
    const cc_key mask =
        cc_fields_mask(run, cc_slot_set(&input->layout.axes) & ~self->passes->touched);
    const cc_pins pins = self->passes->pins;
    run->jobs.count = 0;
    for (size_t i = 0; i < input->count; i++)
        if ((input->blocks[i].key & pins.mask) == pins.value)
            CC_PUSH(run->heap, run->jobs, (cc_job){input->blocks[i].key & mask, (uint32_t)i, 0});
    cc_sort_jobs(run);
    const cc_job *jobs = run->jobs.items;
    self->blocks = CC_NEW(run->heap, cc_block, run->jobs.count);
    self->starts = CC_NEW(run->heap, size_t, run->jobs.count + 1);
    size_t count = 0;
    for (size_t j = 0; j < run->jobs.count; j++) {
        self->blocks[j] = input->blocks[jobs[j].left];
        if (!j || jobs[j].key != jobs[j - 1].key) self->starts[count++] = j;
    }
    self->starts[count] = run->jobs.count;
    run->jobs.count = 0;
    return count;
}

static bench *open_benches(const cc_run *run) {
    bench *benches = CC_ZEROS(run->heap, bench, run->worker_count);
    for (int i = 0; i < run->worker_count; i++) {
        cc_run *own = &benches[i].run;
        *own = *run;
        own->workers = run->workers + i;
        own->worker_count = 1;
        own->jobs = own->spare_jobs = (__typeof__(run->jobs)){0};
    }
    return benches;
}

static void close_benches(const cc_run *run, bench *benches) {
    for (bench *own = benches; own < benches + run->worker_count; own++) {
        cc_free(run->heap, own->run.jobs.items);
        cc_free(run->heap, own->run.spare_jobs.items);
        for (int i = 0; i < 2; i++) cc_arena_clear(run->heap, own->between + i);
    }
    cc_free(run->heap, benches);
}

cc_table *cc_run_in_tiles(cc_run *run, const cc_passes *passes, const cc_table *input) {
    cc_heap *heap = run->heap;
    tiling self = {passes, input->layout};
    const size_t count = cut_into_tiles(run, &self, input);
    heap->control->tiles += count;
    self.results = CC_NEW(heap, cc_table *, count);
    self.work = CC_ZEROS(heap, double, count);
    self.benches = open_benches(run);
    cc_parallel(run, count, (double)input->bytes / sizeof(cc_word) * passes->pass_count, run_tile,
                &self);
    close_benches(run, self.benches);
    cc_free(heap, self.blocks);
    cc_free(heap, self.starts);

    cc_table *table = cc_assemble(run, &passes->layout, passes->forest, self.results, count);
    double work = 0;
    for (size_t tile = 0; tile < count; tile++) work += self.work[tile];
    cc_free(heap, self.results);
    cc_free(heap, self.work);
    cc_spend(heap, work);
    return table;
}
