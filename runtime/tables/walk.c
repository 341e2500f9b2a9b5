#include "tables/walk.h"

#include <string.h>

enum { MIN_RUN = 16, LOW_SIZE = 32 };

uint32_t *cc_offsets(cc_worker *worker, const cc_stride *axes, int count, size_t *size) {
    *size = 1;
    for (int i = 0; i < count; i++) *size *= axes[i].dim;
    uint32_t *offsets = CC_SCRATCH(worker, uint32_t, *size);
    offsets[0] = 0;
    size_t filled = 1;
    for (const cc_stride *axis = axes; axis < axes + count; filled *= axis++->dim)
        for (int index = axis->dim; index--;) {
            uint32_t shift =
                (uint32_t)axis->stride * (axis->members ? axis->members[index] : index);
            if (!index && !shift) break;
            for (size_t j = 0; j < filled; j++) offsets[index * filled + j] = offsets[j] + shift;
        }
    return offsets;
}

cc_walk cc_plan_walk(cc_worker *worker, const cc_stride *axes, int count) {
    cc_walk walk = {.low_count = 1};
    int split = 0;
    while (split < count && !axes[split].members && axes[split].stride == walk.low_count)
        walk.low_count *= axes[split++].dim;
    if (walk.low_count < MIN_RUN && split < count) {
        while (split < count && walk.low_count < LOW_SIZE) walk.low_count *= axes[split++].dim;
        walk.low = cc_offsets(worker, axes, split, &walk.low_count);
    }
    walk.high = cc_offsets(worker, axes + split, count - split, &walk.high_count);
    return walk;
}

void cc_gather(const cc_walk *walk, cc_word *dense, const cc_word *spread) {
    const uint32_t *low = walk->low;
    const size_t count = walk->low_count;
    for (size_t h = 0; h < walk->high_count; h++, dense += count) {
        const cc_word *row = spread + walk->high[h];
        if (!low) {
            memcpy(dense, row, count * sizeof *dense);
            continue;
        }
#pragma GCC unroll 4
        for (size_t l = 0; l < count; l++) dense[l] = row[low[l]];
    }
}

void cc_scatter(const cc_walk *walk, cc_word *spread, const cc_word *dense) {
    const uint32_t *low = walk->low;
    const size_t count = walk->low_count;
    for (size_t h = 0; h < walk->high_count; h++, dense += count) {
        cc_word *row = spread + walk->high[h];
        if (!low) {
            memcpy(row, dense, count * sizeof *dense);
            continue;
        }
#pragma GCC unroll 4
        for (size_t l = 0; l < count; l++) row[low[l]] = dense[l];
    }
}
