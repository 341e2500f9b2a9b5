/* The fastest axes are spelt out term by term into rows, so that on them the product is pointwise
 * and fills vectors whatever their dimensions. The other axes pair up rows. */
#include "tables/product.h"

#include <string.h>

#include "tables/walk.h"

enum { ROW_WANTED = 24, ROW_LIMIT = 256 };

typedef struct {
    cc_worker *worker;
    const cc_product *product;
    int roles[3]; /* Of the first operand, the second, and the result. */
    int inner;    /* The number of axes within a row. */
    size_t terms, width;
    uint32_t *row_offsets[3];
    bool contiguous; /* Whether a row of products is a row of the result. */

    cc_word **rows[2]; /* Per operand and layer. */
    uint32_t row_strides[2][CC_MAX_AXES];
    cc_pair *pairs[CC_MAX_AXES];
    cc_word *sums;
    const cc_triple *triples;
    size_t triple_count;
} direct;

static void plan_rows(direct *self) {
    const cc_product *product = self->product;
    self->terms = 1;
    for (self->inner = 0; self->inner < product->count && self->terms < ROW_WANTED; self->inner++) {
        size_t more = self->terms * product->axes[self->inner].term_count;
        if (more > ROW_LIMIT && self->inner) break;
        self->terms = more;
    }
    self->width = self->terms + -self->terms % CC_ROW_ALIGN;
    for (int side = 0; side < 3; side++) {
        const int role = self->roles[side];
        uint32_t *offsets = self->row_offsets[side] =
            CC_SCRATCH(self->worker, uint32_t, self->terms);
        offsets[0] = 0;
        size_t filled = 1;
        for (const cc_product_axis *axis = product->axes; axis < product->axes + self->inner;
             axis++) {
            for (int t = axis->term_count; t--;) {
                uint32_t shift = (uint32_t)(axis->terms[t][role] * axis->strides[role]);
                for (size_t j = 0; j < filled; j++) offsets[t * filled + j] = offsets[j] + shift;
            }
            filled *= axis->term_count;
        }
    }
    self->contiguous = self->terms == self->width;
    for (size_t t = 0; t < self->terms && self->contiguous; t++)
        self->contiguous = self->row_offsets[2][t] == t;
}

/* Spell out the layers of one operand that some triple uses. */
static void spell_out(direct *self, int side, const cc_block *block) {
    cc_worker *worker = self->worker;
    const int role = self->roles[side];
    cc_stride outer[CC_MAX_AXES];
    size_t size = self->width, row_count;
    int count = 0;
    for (int i = self->inner; i < self->product->count; i++) {
        const cc_product_axis *axis = self->product->axes + i;
        outer[count++] = (cc_stride){axis->dims[role], axis->strides[role], NULL};
        self->row_strides[side][i] = (uint32_t)size;
        size = cc_times(worker->run, size, axis->dims[role]);
    }
    const uint32_t *starts = cc_offsets(worker, outer, count, &row_count);
    const uint32_t *offsets = self->row_offsets[side];
    const size_t terms = self->terms, width = self->width;

    cc_word **rows = self->rows[side] = CC_SCRATCH(worker, cc_word *, block->layer_count);
    for (size_t l = 0; l < block->layer_count; l++) rows[l] = NULL;
    for (const cc_triple *triple = self->triples; triple < self->triples + self->triple_count;
         triple++) {
        size_t l = side ? triple->right : triple->left;
        if (rows[l]) continue;
        cc_word *row = rows[l] = CC_SCRATCH(worker, cc_word, size);
        for (size_t r = 0; r < row_count; r++, row += width) {
            const cc_word *from = block->layers[l].words + starts[r];
            memset(row + width - CC_ROW_ALIGN, 0, CC_ROW_ALIGN * sizeof *row);
#pragma GCC unroll 4
            for (size_t t = 0; t < terms; t++) row[t] = from[offsets[t]];
        }
    }
}

static void sum_rows(const direct *self, const cc_pair *pairs, size_t count, size_t offset) {
    const cc_field *field = self->worker->run->field;
    const cc_triple *end = self->triples + self->triple_count;
    for (const cc_triple *triple = self->triples; triple < end;) {
        cc_word *layer = triple->out, *out = layer + offset, *sums = out;
        if (!self->contiguous) sums = memset(self->sums, 0, self->width * sizeof *sums);
        for (; triple < end && triple->out == layer; triple++)
            field->add_products(sums, self->rows[0][triple->left], self->rows[1][triple->right],
                                pairs, count, self->width);
        if (self->contiguous) continue;
        const uint32_t *offsets = self->row_offsets[2];
        for (size_t t = 0, terms = self->terms; t < terms; t++) out[offsets[t]] ^= sums[t];
    }
}

/* Fix the result's index on the axes from `above` up. `pairs` lists the rows that feed it. */
static void descend(const direct *self, int above, const cc_pair *pairs, size_t count,
                    size_t offset) {
    if (above == self->inner) {
        sum_rows(self, pairs, count, offset);
        return;
    }
    cc_poll(self->worker->run->heap);
    const int i = above - 1, target = self->roles[2];
    const cc_product_axis *axis = self->product->axes + i;
    for (int index = 0; index < axis->dims[target]; index++) {
        cc_pair *next = self->pairs[i];
        for (const cc_term *term = axis->terms; term < axis->terms + axis->term_count; term++) {
            if ((*term)[target] != index) continue;
            uint32_t first = (*term)[self->roles[0]] * self->row_strides[0][i];
            uint32_t second = (*term)[self->roles[1]] * self->row_strides[1][i];
            for (size_t p = 0; p < count; p++)
                *next++ = (cc_pair){pairs[p].left + first, pairs[p].right + second};
        }
        if (next > self->pairs[i])
            descend(self, i, self->pairs[i], next - self->pairs[i],
                    offset + index * axis->strides[target]);
    }
}

static int most_terms_per_index(const cc_product_axis *axis, int role) {
    int most = 0;
    for (int index = 0; index < axis->dims[role]; index++) {
        int count = 0;
        for (int t = 0; t < axis->term_count; t++) count += axis->terms[t][role] == index;
        most = CC_MAX(most, count);
    }
    return most;
}

void cc_multiply_direct(cc_worker *worker, const cc_product *product, int target,
                        const cc_block *first, const cc_block *second, const cc_triple *triples,
                        size_t count) {
    direct self;
    self.worker = worker;
    self.product = product;
    self.roles[0] = target == CC_LEFT ? CC_RIGHT : CC_LEFT;
    self.roles[1] = target == CC_OUT ? CC_RIGHT : CC_OUT;
    self.roles[2] = target;
    self.triples = triples;
    self.triple_count = count;
    plan_rows(&self);
    spell_out(&self, 0, first);
    spell_out(&self, 1, second);
    self.sums = CC_SCRATCH(worker, cc_word, self.width);
    size_t capacity = 1;
    for (int i = product->count; i-- > self.inner;) {
        capacity = cc_times(worker->run, capacity, most_terms_per_index(product->axes + i, target));
        self.pairs[i] = CC_SCRATCH(worker, cc_pair, capacity);
    }
    descend(&self, product->count, &(cc_pair){0, 0}, 1, 0);
}
