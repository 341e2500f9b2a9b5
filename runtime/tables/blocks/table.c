/* One thread builds a block from all its jobs, in a fixed order, so the result does not depend on
 * the number of threads. */
#include "tables/blocks/table.h"

#include <string.h>

#include "base/parallel.h"
#include "tables/blocks/span.h"

enum {
    LAYER_PAIR_WORK = 100,
    RADIX_BITS = 11,
    RADIX_FROM = 64,
    COUNT_BITS = 32,
    KEPT_JOBS = 1 << 20
};
enum { TABLE_OVERHEAD = 512, UNUSED_CHUNK = 3 << 20 }; /* What an arena wastes, roughly. */

static const double LARGE_JOB_WORK = 250;

static void insertion_sort(cc_job *jobs, size_t count, cc_key mask) {
    for (size_t i = 1, j; i < count; i++) {
        cc_job job = jobs[i];
        for (j = i; j && (jobs[j - 1].key & mask) > (job.key & mask); j--) jobs[j] = jobs[j - 1];
        jobs[j] = job;
    }
}

void cc_sort_jobs(cc_run *run, cc_key mask) {
    const size_t count = run->jobs.count;
    if (count < RADIX_FROM) {
        insertion_sort(run->jobs.items, count, mask);
        return;
    }
    cc_key varying = 0;
    for (size_t i = 1; i < count; i++) varying |= run->jobs.items[i].key ^ run->jobs.items[0].key;
    varying &= mask;
    CC_RESERVE(run->heap, run->spare_jobs, count);
    const int bits = CC_MIN(RADIX_BITS, 63 - __builtin_clzll(count));
    const cc_key digits = ((cc_key)1 << bits) - 1;
    while (varying) {
        int shift = __builtin_ctzll(varying);
        const cc_key some = digits & varying >> shift;
        varying &= ~(digits << shift);
        const cc_job *from = run->jobs.items;
        size_t starts[(1 << RADIX_BITS) + 1];
        memset(starts, 0, (digits + 2) * sizeof *starts);
        for (size_t i = 0; i < count; i++) starts[(from[i].key >> shift & some) + 1]++;
        for (size_t digit = 0; digit < digits; digit++) starts[digit + 1] += starts[digit];
        for (size_t i = 0; i < count; i++)
            run->spare_jobs.items[starts[from[i].key >> shift & some]++] = from[i];

        __typeof__(run->jobs) sorted = run->spare_jobs;
        run->spare_jobs = run->jobs;
        run->jobs = sorted;
        run->jobs.count = count;
        cc_poll(run->heap);
    }
}

cc_layer *cc_layer_costing(cc_worker *worker, cc_cost cost) {
    cc_heap *heap = worker->run->heap;
    size_t low = 0, high = worker->layers.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (worker->layers.items[middle].cost == cost) return worker->layers.items + middle;
        if (worker->layers.items[middle].cost < cost)
            low = middle + 1;
        else
            high = middle;
    }
    CC_RESERVE(heap, worker->layers, worker->layers.count + 1);
    cc_layer *layers = worker->layers.items;
    for (size_t i = worker->layers.count++; i > low; i--) layers[i] = layers[i - 1];
    cc_word *words = cc_pool_take(heap, &worker->output, worker->size * sizeof *words);
    layers[low] = (cc_layer){cost, words, true};
    return layers + low;
}

cc_layer *cc_zeroed_layer(cc_worker *worker, cc_cost cost) {
    cc_layer *layer = cc_layer_costing(worker, cost);
    if (layer->fresh) memset(layer->words, 0, worker->size * sizeof(cc_word));
    layer->fresh = false;
    return layer;
}

static bool in_states(const cc_layout *layout) {
    return !layout->viewed && !layout->whole;
}

/* Counting keeps 32 coefficients in a word, so that the field's product of two is the plain one.
 * Another basis may take any element of the field, so carries wait for the way back. */
static void carry(cc_worker *worker) {
    const size_t size = worker->size;
    for (size_t l = 0; l < worker->layers.count; l++) {
        cc_word *words = worker->layers.items[l].words;
        if (!(worker->run->field->any_bits(words, size) >> COUNT_BITS)) continue;
        cc_word *next = cc_zeroed_layer(worker, worker->layers.items[l].cost + 1)->words;
        for (size_t i = 0; i < size; i++) {
            next[i] ^= words[i] >> COUNT_BITS;
            words[i] = (uint32_t)words[i];
        }
    }
}

static void prune(cc_worker *worker, const cc_builder *builder, cc_key key) {
    const cc_run *run = worker->run;
    size_t kept = 0;
    for (size_t l = 0; l < worker->layers.count; l++) {
        cc_layer layer = worker->layers.items[l];
        const bool is_full =
            kept && kept == run->problem->most_layers && in_states(&builder->layout);
        if (is_full || layer.cost > worker->max_cost || cc_is_zero(layer.words, worker->size) ||
            (builder->pruner && !cc_pruner_admits(builder->pruner, key, &layer, worker->size))) {
            cc_discard(worker, &layer);
            continue;
        }
        worker->layers.items[kept++] = layer;
        if (run->apart && layer.words[0]) worker->max_cost = layer.cost;
    }
    worker->layers.count = kept;
    /* In another basis a partial solution is spread over many blocks. */
    if (!run->problem->counting && in_states(&builder->layout)) cc_drop_spanned(worker);
}

static void store(cc_worker *worker, cc_block *block) {
    const size_t count = worker->layers.count;
    if (!count) return;
    block->layer_count = (uint32_t)count;
    block->size = (uint32_t)worker->size;
    block->layers = cc_pool_take(worker->run->heap, &worker->output, count * sizeof(cc_layer));
    for (size_t l = 0; l < count; l++) block->layers[l] = worker->layers.items[l];
}

typedef struct {
    cc_worker *workers;
    const cc_builder *builder;
    const cc_job *jobs;
    cc_block *blocks;
    const size_t *starts;  /* Of each block's jobs. */
    const uint32_t *order; /* In which to build the blocks, or NULL for that of their keys. */
} building;

static void build_block(void *context, int thread, size_t index) {
    const building *work = context;
    cc_worker *worker = work->workers + thread;
    const cc_builder *builder = work->builder;
    cc_run *run = worker->run;
    if (work->order) index = work->order[index];
    cc_block *block = work->blocks + index;
    worker->max_cost =
        builder->pruner ? cc_pruner_max_cost(builder->pruner, block->key) : run->limit;
    if (builder->max_cost && worker->max_cost >= 0) {
        const cc_cost known = builder->max_cost(builder->context, block->key);
        worker->max_cost = CC_MIN(worker->max_cost, known);
    }
    if (worker->max_cost < 0) return;

    worker->layers.count = 0;
    worker->size = cc_block_size(run, &builder->layout, block->key);
    /* Later jobs keep more vertices, and are likelier to write all of a fresh layer. */
    for (size_t j = work->starts[index + 1]; j-- > work->starts[index];) {
        cc_arena_reset(run->heap, &worker->job_scratch);
        builder->fill(worker, builder->context, work->jobs + j);
    }
    if (run->problem->counting && in_states(&builder->layout)) carry(worker);
    prune(worker, builder, block->key);
    if (builder->finish && worker->layers.count)
        builder->finish(worker, builder->context, block->key);
    store(worker, block);
}

void cc_trim(cc_worker *worker, cc_block *block, uint32_t kept) {
    cc_heap *heap = worker->run->heap;
    for (uint32_t l = kept; l < block->layer_count; l++)
        cc_pool_give(heap, &worker->output, block->layers[l].words, block->size * sizeof(cc_word));
    if (block->layer_count && !kept)
        cc_pool_give(heap, &worker->output, block->layers, block->layer_count * sizeof(cc_layer));
    block->layer_count = kept;
}

static void trim_dominated(cc_run *run, const cc_pruner *pruner, cc_table *table) {
    cc_cost *apart = CC_NEW(run->heap, cc_cost, table->count);
    for (size_t i = 0; i < table->count; i++) apart[i] = cc_apart_cost(table->blocks + i);
    cc_pruner_dominate(pruner, table->blocks, table->count, apart);
    for (size_t i = 0; i < table->count; i++) {
        cc_block *block = table->blocks + i;
        uint32_t kept = block->layer_count;
        while (kept && block->layers[kept - 1].cost > apart[i]) kept--;
        cc_trim(run->workers, block, kept);
    }
    cc_free(run->heap, apart);
}

/* Blocks that are made from the same source follow each other, while it is in the cache. */
static uint32_t *order_by_source(cc_run *run, const size_t *starts, size_t count) {
    const cc_job *jobs = run->jobs.items;
    uint32_t sources = 0, *order = CC_NEW(run->heap, uint32_t, count);
    for (size_t i = 0; i < count; i++) sources = CC_MAX(sources, jobs[starts[i]].left + 1);
    uint32_t *places = CC_ZEROS(run->heap, uint32_t, (size_t)sources + 1);
    for (size_t i = 0; i < count; i++) places[jobs[starts[i]].left + 1]++;
    for (size_t source = 0; source < sources; source++) places[source + 1] += places[source];
    for (size_t i = 0; i < count; i++) order[places[jobs[starts[i]].left]++] = (uint32_t)i;
    cc_free(run->heap, places);
    return order;
}

static void release_large_scratch(cc_run *run, const cc_table *table) {
    if (run->jobs.capacity > KEPT_JOBS) {
        cc_free(run->heap, run->jobs.items);
        cc_free(run->heap, run->spare_jobs.items);
        run->jobs = run->spare_jobs = (__typeof__(run->jobs)){0};
    }
    for (int i = 0; i < run->worker_count && table->bytes > KEPT_JOBS; i++)
        cc_arena_clear(run->heap, &run->workers[i].job_scratch);
}

cc_table *cc_new_table(cc_run *run, const cc_layout *layout, size_t count) {
    if (count > UINT32_MAX) cc_fail(run->heap, CC_OUT_OF_MEMORY);
    cc_table *table = cc_alloc(run->heap, sizeof *table + count * sizeof(cc_block), 1);
    *table = (cc_table){.layout = *layout, .blocks = (cc_block *)(table + 1), .count = count};
    table->bytes = count * sizeof(cc_block);
    return table;
}

static void drop_empty_blocks(cc_table *table) {
    const cc_block *end = table->blocks + table->count;
    table->count = 0;
    for (const cc_block *block = table->blocks; block < end; block++)
        if (block->layer_count) table->blocks[table->count++] = *block;
}

cc_table *cc_build_blocks(cc_run *run, const cc_builder *builder) {
    cc_heap *heap = run->heap;
    cc_sort_jobs(run, CC_WHOLE_KEY);
    const cc_job *jobs = run->jobs.items;
    size_t count = 0;
    for (size_t j = 0; j < run->jobs.count; j++) count += !j || jobs[j].key != jobs[j - 1].key;

    cc_table *table = cc_new_table(run, &builder->layout, count);
    size_t *starts = CC_NEW(heap, size_t, count + 1);
    for (size_t j = 0, i = 0; j < run->jobs.count; j++)
        if (!j || jobs[j].key != jobs[j - 1].key) {
            table->blocks[i] = (cc_block){.key = jobs[j].key};
            starts[i++] = j;
        }
    starts[count] = run->jobs.count;

    building work = {run->workers, builder, jobs, table->blocks, starts, NULL};
    if (builder->work > LARGE_JOB_WORK * run->jobs.count && count > 1)
        work.order = order_by_source(run, starts, count);
    cc_parallel(heap, run->worker_count, count, builder->work, build_block, &work);

    for (const cc_block *block = table->blocks; block < table->blocks + count; block++)
        table->bytes += block->layer_count * (sizeof(cc_layer) + block->size * sizeof(cc_word));
    if (run->apart && builder->pruner && !builder->max_cost)
        trim_dominated(run, builder->pruner, table);
    drop_empty_blocks(table);

    cc_free(heap, (void *)work.order);
    cc_free(heap, starts);
    run->jobs.count = 0;
    return table;
}

/* Hand the workers' output to the table. */
static cc_table *settle(cc_run *run, cc_table *table) {
    for (int i = 0; i < run->worker_count; i++)
        cc_pool_merge(run->heap, &table->pool, &run->workers[i].output);
    table->bytes += TABLE_OVERHEAD;
    table->bytes += CC_MIN(table->bytes / 2, (size_t)UNUSED_CHUNK);
    run->tree.held += table->bytes;
    release_large_scratch(run, table);
    return table;
}

cc_table *cc_build(cc_run *run, const cc_builder *builder) {
    cc_spend(run->heap, builder->work);
    cc_table *table = settle(run, cc_build_blocks(run, builder));
    double pairs = 0; /* Of layers, which span.c compares. Only many weights make them many. */
    for (const cc_block *block = table->blocks; block < table->blocks + table->count; block++)
        pairs += (block->layer_count - 1.0) * (block->layer_count - 1.0);
    if (!run->problem->counting) cc_spend(run->heap, LAYER_PAIR_WORK * pairs);
    return table;
}

cc_table *cc_assemble(cc_run *run, const cc_layout *layout, const cc_pruner *pruner,
                      cc_table **parts, size_t count) {
    for (size_t p = 0; p < count; p++)
        for (size_t i = 0; i < parts[p]->count; i++)
            CC_PUSH(run->heap, run->jobs,
                    (cc_job){parts[p]->blocks[i].key, (uint32_t)p, (uint32_t)i});
    cc_sort_jobs(run, CC_WHOLE_KEY);
    cc_table *table = cc_new_table(run, layout, run->jobs.count);
    for (size_t i = 0; i < table->count; i++)
        table->blocks[i] = parts[run->jobs.items[i].left]->blocks[run->jobs.items[i].right];
    run->jobs.count = table->bytes = 0;
    for (size_t p = 0; p < count; p++) {
        table->bytes += parts[p]->bytes;
        cc_free(run->heap, parts[p]);
    }
    if (run->apart && pruner) trim_dominated(run, pruner, table);
    drop_empty_blocks(table);
    return settle(run, table);
}

void cc_drop(cc_run *run, cc_table *table) {
    if (!table) return;
    run->tree.held -= table->bytes;
    cc_pool_clear(run->heap, &table->pool);
    cc_free(run->heap, table);
}
