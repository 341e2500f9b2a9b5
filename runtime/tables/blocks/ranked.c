/* Count and filter. Each entry becomes a polynomial in one counter per level, stored with the first
 * level's power fastest. Powers above the highest rank are never read, so products drop them.
 *
 * With one level, a large product goes down its outer axes one at a time. Polynomials then reach
 * their full length only for the inner axes, whose entries fit in the cache. */
#include "tables/blocks/ranked.h"

#include <string.h>

#include "base/tuning.h"
#include "tables/blocks/table.h"
#include "tables/blocks/gather.h"

enum { ABREAST = 32 }; /* Entries whose polynomials are multiplied side by side. */

typedef struct {
    cc_worker *worker;
    const cc_product_axis *axes[CC_MAX_AXES], *others[CC_MAX_AXES];
    int count, inner_count, other_count, level_count;
    size_t size, inner_size;
    size_t *extents, *lengths; /* lengths[l]: words per entry after l levels. */
    uint16_t **ranks;          /* [level][entry]: the sum over the inner axes. */
    cc_index_map walks[3];
    cc_pair *pairs; /* The powers that multiply to power i start at pair_starts[i]. */
    size_t *pair_starts;
    cc_word *flat[2], *spare, *operands[2], *abreast[3];
} ranked;

static const cc_level *level_of(const cc_product_axis *axis, int level) {
    return level < axis->pairing->level_count ? axis->pairing->levels + level : NULL;
}

static void select_axes(ranked *self, const cc_product *product) {
    self->count = self->other_count = 0;
    self->size = self->level_count = 1;
    for (const cc_product_axis *axis = product->axes; axis < product->axes + product->count;
         axis++) {
        if (!axis->pairing || !axis->pairing->level_count) {
            self->others[self->other_count++] = axis;
            continue;
        }
        self->axes[self->count++] = axis;
        self->level_count = CC_MAX(self->level_count, axis->pairing->level_count);
        self->size *= axis->dims[CC_OUT];
    }
}

static size_t extent_of(const ranked *self, int level) {
    size_t extent = 1;
    for (int i = 0; i < self->count; i++)
        if (level_of(self->axes[i], level)) extent += level_of(self->axes[i], level)->highest_rank;
    return extent;
}

bool cc_ranked_pays(const cc_product *product) {
    ranked self;
    select_axes(&self, product);
    double terms = 1, length = 1, pairs = 1;
    for (int i = 0; i < self.count; i++) terms *= self.axes[i]->term_count;
    for (int level = 0; level < self.level_count; level++) {
        double extent = (double)extent_of(&self, level);
        length *= extent;
        pairs *= extent * (extent + 1) / 2;
    }
    /* In the time of one direct term: a term of the polynomials, and a word through one axis. */
    return terms > self.size * (pairs + length * (12 + 1.5 * self.count * self.level_count));
}

static void plan_levels(ranked *self) {
    cc_worker *worker = self->worker;
    self->extents = CC_SCRATCH(worker, size_t, self->level_count);
    self->lengths = CC_SCRATCH(worker, size_t, self->level_count + 1);
    self->ranks = CC_SCRATCH(worker, uint16_t *, self->level_count);
    self->lengths[0] = 1;
    const double most = CC_TUNED(worker->run->heap, ranked_inner_words) / extent_of(self, 0);
    self->inner_count = self->count, self->inner_size = self->size;
    while (self->level_count == 1 && self->inner_count && self->inner_size > most)
        self->inner_size /= self->axes[--self->inner_count]->dims[CC_OUT];
    for (int level = 0; level < self->level_count; level++) {
        self->extents[level] = extent_of(self, level);
        self->lengths[level + 1] =
            cc_times(worker->run, self->lengths[level], self->extents[level]);
        uint16_t *ranks = self->ranks[level] = CC_SCRATCH(worker, uint16_t, self->inner_size);
        ranks[0] = 0;
        size_t filled = 1;
        for (int i = 0; i < self->inner_count; filled *= self->axes[i++]->dims[CC_OUT]) {
            const cc_level *own = level_of(self->axes[i], level);
            for (int state = self->axes[i]->dims[CC_OUT]; state--;)
                for (size_t j = 0; j < filled; j++)
                    ranks[state * filled + j] = ranks[j] + (own ? own->ranks[state] : 0);
        }
    }
}

static void plan_pairs(ranked *self) {
    const size_t length = self->lengths[self->level_count];
    size_t total = 1, count = 0;
    for (int level = 0; level < self->level_count; level++)
        total = cc_times(self->worker->run, total,
                         self->extents[level] * (self->extents[level] + 1) / 2);
    self->pairs = CC_SCRATCH(self->worker, cc_pair, total);
    self->pair_starts = CC_SCRATCH(self->worker, size_t, length + 1);
    for (size_t power = 0; power < length; power++) {
        cc_pair *pairs = self->pairs + (self->pair_starts[power] = count);
        size_t filled = 1;
        pairs[0] = (cc_pair){0, (uint32_t)(power * ABREAST)};
        for (int level = 0; level < self->level_count; level++) {
            size_t digit = power / self->lengths[level] % self->extents[level];
            for (size_t j = filled; j < (digit + 1) * filled; j++) {
                uint32_t shift = (uint32_t)(self->lengths[level] * ABREAST);
                pairs[j] =
                    (cc_pair){pairs[j - filled].left + shift, pairs[j - filled].right - shift};
            }
            filled *= digit + 1;
        }
        count += filled;
    }
    self->pair_starts[length] = count;
}

/* Apply a level's transform on the first `count` axes, finishing each cache-sized piece at once. */
static void transform(const ranked *self, cc_word *words, int count, size_t size, int level,
                      bool back) {
    enum { CACHED_WORDS = 1 << 12 };
    const cc_run *run = self->worker->run;
    int from = 0;
    size_t run_length = self->lengths[level + 1];
    if (size > CACHED_WORDS && count > 1) {
        from = count - 1;
        run_length = size / self->axes[from]->dims[CC_OUT];
        cc_poll(run->heap);
        for (size_t start = 0; start < size; start += run_length)
            transform(self, words + start, from, run_length, level, back);
    }
    for (int i = from; i < count; run_length *= self->axes[i++]->dims[CC_OUT]) {
        const cc_level *own = level_of(self->axes[i], level);
        if (!own || own->zeta == CC_SAME) continue;
        cc_shape shape = {size / run_length / self->axes[i]->dims[CC_OUT], 1, run_length};
        run->kernels[back ? own->mobius : own->zeta](words, words, &shape, NULL);
    }
}

/* `from` has `given` planes, one for each power that the outer axes have brought. */
static void to_polynomials(const ranked *self, cc_word *words, const cc_word *from, size_t given) {
    const size_t size = self->inner_size;
    for (int level = 0; level < self->level_count; level++) {
        const size_t before = self->lengths[level], after = self->lengths[level + 1];
        if (!level) memset(words, 0, size * after * sizeof *words);
        for (size_t entry = size; entry--;) {
            cc_word *to = words + entry * after;
            const size_t place = self->ranks[level][entry] * before;
            for (size_t power = 0; !level && power < given; power++)
                to[place + power] = from[power * size + entry];
            if (!level) continue;
            memmove(to + place, words + entry * before, before * sizeof *words);
            memset(to, 0, place * sizeof *words);
            memset(to + place + before, 0, (after - place - before) * sizeof *words);
        }
        transform(self, words, self->inner_count, size * after, level, false);
    }
}

static void from_polynomials(const ranked *self, cc_word *words, cc_word *to, size_t given) {
    const size_t size = self->inner_size;
    for (int level = self->level_count; level--;) {
        const size_t before = self->lengths[level + 1], after = self->lengths[level];
        transform(self, words, self->inner_count, size * before, level, true);
        for (size_t entry = 0; entry < size; entry++) {
            const cc_word *from = words + entry * before + self->ranks[level][entry] * after;
            if (level) memmove(words + entry * after, from, after * sizeof *words);
            for (size_t power = 0; !level && power < given; power++)
                to[power * size + entry] = from[power];
        }
    }
}

/* operands[0] *= operands[1], pointwise. */
static void multiply_polynomials(const ranked *self) {
    const size_t length = self->lengths[self->level_count];
    for (size_t start = 0; start < self->inner_size; start += ABREAST) {
        const size_t count = CC_MIN((size_t)ABREAST, self->inner_size - start),
                     width = count + -count % CC_ROW_ALIGN;
        cc_poll(self->worker->run->heap);
        for (int side = 0; side < 2; side++)
            for (size_t entry = 0; entry < count; entry++)
                for (size_t power = 0; power < length; power++)
                    self->abreast[side][power * ABREAST + entry] =
                        self->operands[side][(start + entry) * length + power];
        memset(self->abreast[2], 0, length * ABREAST * sizeof(cc_word));
        for (size_t power = 0; power < length; power++)
            self->worker->run->field->add_products(
                self->abreast[2] + power * ABREAST, self->abreast[0], self->abreast[1],
                self->pairs + self->pair_starts[power],
                self->pair_starts[power + 1] - self->pair_starts[power], width);
        for (size_t entry = 0; entry < count; entry++)
            for (size_t power = 0; power < length; power++)
                self->operands[0][(start + entry) * length + power] =
                    self->abreast[2][power * ABREAST + entry];
    }
}

/* left *= right, on the first `count` axes. Each has `given` planes of `size` entries. */
static void descend(const ranked *self, int count, size_t size, size_t given, cc_word *left,
                    const cc_word *right, cc_word *spare) {
    if (count == self->inner_count) {
        to_polynomials(self, self->operands[0], left, given);
        to_polynomials(self, self->operands[1], right, given);
        multiply_polynomials(self);
        return from_polynomials(self, self->operands[0], left, given);
    }
    cc_kernel *const *kernels = self->worker->run->kernels;
    const cc_level *level = level_of(self->axes[count - 1], 0);
    const size_t dim = self->axes[count - 1]->dims[CC_OUT], plane = size / dim;
    const size_t longer = given + level->highest_rank, part = longer * plane;
    const cc_shape shape = {1, 1, part};
    cc_word *const sides[2] = {spare, spare + dim * part}; /* [state][power][entry] */
    for (int side = 0; side < 2; side++) {
        for (size_t i = 0; i < dim * longer; i++) {
            const size_t state = i / longer, power = i % longer - level->ranks[state];
            if (power < given)
                memcpy(sides[side] + i * plane,
                       (side ? right : left) + power * size + state * plane, plane * sizeof *left);
            else
                memset(sides[side] + i * plane, 0, plane * sizeof *left);
        }
        if (level->zeta != CC_SAME) kernels[level->zeta](sides[side], sides[side], &shape, NULL);
    }
    for (size_t point = 0; point < dim; point++)
        descend(self, count - 1, plane, longer, sides[0] + point * part, sides[1] + point * part,
                sides[1] + dim * part);
    if (level->zeta != CC_SAME) kernels[level->mobius](sides[0], sides[0], &shape, NULL);
    for (size_t state = 0; state < dim; state++)
        for (size_t power = 0; power < given; power++)
            memcpy(left + power * size + state * plane,
                   sides[0] + state * part + (power + level->ranks[state]) * plane,
                   plane * sizeof *left);
}

static size_t spare_words(const ranked *self) {
    size_t words = 0, size = self->size, length = 1;
    for (int i = self->count; i-- > self->inner_count; size /= self->axes[i]->dims[CC_OUT])
        words += cc_times(self->worker->run, size,
                          2 * (length += level_of(self->axes[i], 0)->highest_rank));
    return words;
}

/* Go through the terms of the axes without levels, and convolve along the others for each. */
static void convolve(const ranked *self, int other, const cc_word *left, const cc_word *right,
                     cc_word *out) {
    if (other < self->other_count) {
        const cc_product_axis *axis = self->others[other];
        for (const cc_term *term = axis->terms; term < axis->terms + axis->term_count; term++)
            convolve(self, other + 1, left + (*term)[CC_LEFT] * axis->strides[CC_LEFT],
                     right + (*term)[CC_RIGHT] * axis->strides[CC_RIGHT],
                     out + (*term)[CC_OUT] * axis->strides[CC_OUT]);
        return;
    }
    for (int side = 0; side < 2; side++)
        cc_gather(self->walks + side, self->flat[side], side ? right : left);
    descend(self, self->count, self->size, 1, self->flat[0], self->flat[1], self->spare);
    cc_gather(self->walks + CC_OUT, self->flat[1], out);
    self->worker->run->field->add_scaled(self->flat[1], self->flat[0], 1, self->size);
    cc_scatter(self->walks + CC_OUT, out, self->flat[1]);
}

void cc_multiply_ranked(cc_worker *worker, const cc_product *product, const cc_block *left,
                        const cc_block *right) {
    ranked self = {.worker = worker};
    select_axes(&self, product);
    plan_levels(&self);
    plan_pairs(&self);
    const size_t length = self.lengths[self.level_count];
    for (int role = 0; role < 3; role++) {
        cc_stride axes[CC_MAX_AXES];
        for (int i = 0; i < self.count; i++)
            axes[i] = (cc_stride){self.axes[i]->dims[role], self.axes[i]->strides[role], NULL};
        self.walks[role] = cc_map_indices(worker, axes, self.count);
        self.abreast[role] = CC_SCRATCH(worker, cc_word, length * ABREAST);
        memset(self.abreast[role], 0, length * ABREAST * sizeof(cc_word));
    }
    for (int side = 0; side < 2; side++) {
        self.operands[side] =
            CC_SCRATCH(worker, cc_word, cc_times(worker->run, self.inner_size, length));
        self.flat[side] = CC_SCRATCH(worker, cc_word, self.size);
    }
    self.spare = CC_SCRATCH(worker, cc_word, spare_words(&self));
    for (const cc_layer *a = left->layers; a < left->layers + left->layer_count; a++)
        for (const cc_layer *b = right->layers;
             b < right->layers + right->layer_count && a->cost + b->cost <= worker->max_cost; b++)
            convolve(&self, 0, a->words, b->words,
                     cc_zeroed_layer(worker, a->cost + b->cost)->words);
}
