/* Lovász: give each line (b, c) a random x. The rank of Σ x·(bcᵀ + cbᵀ) is twice the most lines
 * that are independent. Lines are then dropped for as long as a largest regular submatrix stays
 * regular, which its inverse tells, as in Cheung, Lau and Leung, "Algebraic algorithms for linear
 * matroid parity problems". */
#include "forest/subcubic/parity.h"

#include <string.h>

#include "graphs/graph.h"
#include "kernels/field.h"

typedef struct {
    cc_heap *heap;
    const cc_field *field;
    size_t size, words;
    cc_word *cells, *spare[2];
    bool *pivoted;
} matrix;

#define EACH_BIT(self, vector, i)                                                                  \
    for (size_t i = 0; i < (self)->size; i++)                                                      \
        if ((vector)[i / 64] >> i % 64 & 1)

static cc_word *row(const matrix *self, size_t i) {
    return self->cells + i * self->size;
}

static cc_word times(const matrix *self, cc_word a, cc_word b) {
    return self->field->dot(&a, &b, 1);
}

/* a^(2^64 − 2) */
static cc_word inverse_of(const matrix *self, cc_word a) {
    cc_word power = 1;
    for (int i = 1; i < 64; i++) a = times(self, a, a), power = times(self, power, a);
    return power;
}

static void add_line(matrix *self, const uint64_t *line, cc_word x) {
    for (int side = 0; side < 2; side++) {
        memset(self->spare[0], 0, self->size * sizeof(cc_word));
        EACH_BIT(self, line + side * self->words, i) self->spare[0][i] = x;
        EACH_BIT(self, line + !side * self->words, i)
            self->field->add_scaled(row(self, i), self->spare[0], 1, self->size);
    }
}

/* Add factor · (abᵀ + baᵀ), for the two spare rows. */
static void add_wedge(matrix *self, cc_word factor) {
    for (size_t k = 0; k < self->size; k++)
        for (int side = 0; side < 2; side++)
            if (self->spare[side][k])
                self->field->add_scaled(row(self, k), self->spare[!side],
                                        times(self, factor, self->spare[side][k]), self->size);
    cc_spend(self->heap, 0.6 * self->size * (self->size + 40));
}

/* Gauss and Jordan on pairs of rows. It leaves the inverse of the pivoted submatrix, and returns
 * its size. */
static size_t invert(matrix *self) {
    size_t rank = 0;
    for (size_t i = 0; i < self->size; i++) {
        size_t j = i + 1;
        while (j < self->size && (self->pivoted[j] || !row(self, i)[j])) j++;
        if (self->pivoted[i] || j == self->size) continue;
        const cc_word factor = inverse_of(self, row(self, i)[j]);
        /* With these two changes, one update also turns the pivot rows and columns into the
         * inverse's. */
        memcpy(self->spare[0], row(self, i), self->size * sizeof(cc_word));
        memcpy(self->spare[1], row(self, j), self->size * sizeof(cc_word));
        self->spare[0][i] ^= 1, self->spare[1][j] ^= 1;
        add_wedge(self, factor);
        self->pivoted[i] = self->pivoted[j] = true;
        rank += 2;
    }
    return rank;
}

/* Whether the submatrix stays regular without the line. If so, the inverse is brought up to date.
 */
static bool drop_line(matrix *self, const uint64_t *line, cc_word x) {
    cc_word overlap = 0;
    for (int side = 0; side < 2; side++) {
        memset(self->spare[side], 0, self->size * sizeof(cc_word));
        EACH_BIT(self, line + side * self->words, i)
            if (self->pivoted[i])
                self->field->add_scaled(self->spare[side], row(self, i), 1, self->size);
    }
    EACH_BIT(self, line + self->words, i) overlap ^= self->pivoted[i] ? self->spare[0][i] : 0;
    const cc_word ratio = 1 ^ times(self, x, overlap);
    if (ratio) add_wedge(self, times(self, x, inverse_of(self, ratio)));
    return ratio;
}

int32_t cc_choose_lines(cc_heap *heap, const uint64_t *vectors, int32_t count, int32_t dimension,
                        uint64_t *random, bool *chosen) {
    const size_t size = dimension;
    matrix self = {heap,
                   cc_field_for(heap->control->isa),
                   size,
                   (size + 63) / 64,
                   CC_ZEROS(heap, cc_word, size * (size + 2)),
                   {0},
                   CC_ZEROS(heap, bool, size)};
    self.spare[0] = row(&self, size), self.spare[1] = row(&self, size + 1);
    uint64_t again = *random;
    for (int32_t i = 0; i < count; i++) {
        add_line(&self, vectors + 2 * i * self.words, cc_random(random));
        cc_spend(heap, 0.02 * size * (size + 500));
    }
    const size_t rank = invert(&self);
    int32_t left = 0;
    for (int32_t i = 0; i < count; i++)
        left += chosen[i] = !drop_line(&self, vectors + 2 * i * self.words, cc_random(&again));
    if (2 * (size_t)left != rank) cc_fail(heap, CC_UNLUCKY);
    cc_free(heap, self.cells);
    cc_free(heap, self.pivoted);
    return left;
}
