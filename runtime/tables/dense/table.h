/* A dense table's memory, and the range of its entries. Narrow entries are what makes these tables
 * fast, so each stores only what it exceeds its table's base by. */
#ifndef CC_DENSE_TABLE_H
#define CC_DENSE_TABLE_H

#include "tables/dense/engine.h"

/* A copy of an array's axes in the run's scratch, with room for `more`. */
cc_array cc_copy_plan(cc_dense_run *run, const cc_array *array, int more);

/* The bytes of the lane axes with their padding. */
size_t cc_row_bytes(const cc_dense_run *run, const cc_array *array);

/* Give the axes compact strides in their order, but leave those of 0. Returns the array's bytes. */
size_t cc_pack(const cc_dense_run *run, cc_array *array);

/* A table of this shape, whose entries are not written yet. */
cc_dense_table *cc_new_dense(cc_dense_run *run, const cc_array *shape, size_t bytes);
void cc_drop_dense(cc_dense_run *run, cc_dense_table *table);

/* Make the buffer at least this large. What it held is lost. */
char *cc_reserve(cc_dense_run *run, cc_buffer *buffer, size_t bytes);

/* Write the ring's zero to whole vectors. */
static inline void cc_clear(const cc_dense_run *run, char *data, size_t bytes) {
    const size_t vector = run->kernels->vector_bytes;
    run->kernels->clear(data, bytes / vector, vector);
}

/* Move all that the entries have in common to the base, and make `greatest` exact. */
void cc_normalise(cc_dense_run *run, cc_dense_table *table);

/* The first entry that has these states in these slots. The array must store them. */
const char *cc_locate(const cc_array *array, const uint8_t *states, uint64_t slots);

/* An entry's cost, or CC_INFINITE. Tables end in slack, and their machines are little-endian. */
static inline cc_cost cc_cost_at(const cc_dense_run *run, const cc_dense_table *table,
                                 const char *address) {
    unsigned __int128 bits;
    __builtin_memcpy(&bits, address, sizeof bits);
    const int spare_bits = 128 - 8 * (int)run->kernels->cost_bytes;
    const cc_cost entry = (cc_cost)(bits << spare_bits >> spare_bits);
    return entry == run->impossible ? CC_INFINITE : table->base + entry;
}

#endif
