#include "tables/span.h"

#include <string.h>

enum { TINY_BLOCK = 4, MANY_LAYERS = 6, SPARE_COLUMNS = 7 };

/* Gaussian elimination without division on `count` rows, which it destroys. It marks the rows that
 * are independent of the earlier ones, and returns their number. */
static size_t eliminate(cc_worker *worker, cc_word *rows, size_t count, size_t size,
                        bool *independent) {
    const cc_field *field = worker->run->field;
    size_t *pivots = CC_SCRATCH(worker, size_t, count), rank = 0;
    for (size_t r = 0; r < count; r++) {
        cc_word *row = rows + r * size;
        independent[r] = false;
        if (rank == size) continue;
        cc_poll(worker->run->heap);
        for (size_t above = 0; above < r; above++) {
            cc_word entry = independent[above] ? row[pivots[above]] : 0;
            if (!entry) continue;
            field->set_scaled(row, row, rows[above * size + pivots[above]], size);
            field->add_scaled(row, rows + above * size, entry, size);
        }
        for (pivots[r] = 0; pivots[r] < size && !row[pivots[r]];) pivots[r]++;
        rank += independent[r] = pivots[r] < size;
    }
    return rank;
}

/* Rows that stay independent when folded to a few columns are independent. Most are. */
static bool independent_when_folded(cc_worker *worker, size_t columns, bool *independent) {
    const size_t count = worker->draft.count, size = worker->size;
    cc_word *rows = CC_SCRATCH(worker, cc_word, count * columns);
    memset(rows, 0, count * columns * sizeof *rows);
    for (size_t l = 0; l < count; l++)
        for (size_t start = 0; start < size; start += columns)
            worker->run->field->add_scaled(rows + l * columns, worker->draft.items[l].words + start,
                                           1, CC_MIN(columns, size - start));
    return eliminate(worker, rows, count, columns, independent) == count;
}

void cc_drop_spanned(cc_worker *worker) {
    const size_t count = worker->draft.count, size = worker->size;
    if (count < 2 || (size > TINY_BLOCK && count < MANY_LAYERS)) return;
    if (size == 1) {
        while (worker->draft.count > 1)
            cc_discard(worker, worker->draft.items + --worker->draft.count);
        return;
    }
    cc_arena_reset(worker->run->heap, &worker->job_scratch);
    bool *independent = CC_SCRATCH(worker, bool, count);
    size_t columns = (2 * count + SPARE_COLUMNS) | 1;
    if (2 * columns < size && independent_when_folded(worker, columns, independent)) return;

    cc_word *rows = CC_SCRATCH(worker, cc_word, count * size);
    for (size_t l = 0; l < count; l++)
        memcpy(rows + l * size, worker->draft.items[l].words, size * sizeof *rows);
    eliminate(worker, rows, count, size, independent);
    worker->draft.count = 0;
    for (size_t l = 0; l < count; l++) {
        if (independent[l])
            worker->draft.items[worker->draft.count++] = worker->draft.items[l];
        else
            cc_discard(worker, worker->draft.items + l);
    }
}
