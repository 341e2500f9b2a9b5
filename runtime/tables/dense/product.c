/* Each section is one thread's, so the result does not depend on their number. */
#include "tables/dense/product.h"

#include "tables/dense/states.h"

enum { LEAST_SECTIONS = 64, MOST_LISTED = 1024 };

static int count_straight_axes(const cc_dense_run *run, const cc_union_axis *axes, int count) {
    int straight = 0;
    while (straight < CC_MIN(count, run->kernels->most_union_axes) && axes[straight].is_shared)
        straight++;
    return straight;
}

/* Sections differ widely in their terms, so threads need many. */
int cc_count_inner_axes(const cc_dense_run *run, const cc_union_axis *axes, int count,
                        size_t bytes) {
    double whole = (double)bytes;
    for (int i = 0; i < count; i++) whole *= (double)cc_size(axes[i].sides + CC_OUT);
    const double least = CC_TUNED(run->heap, union_list_bytes);
    const double most =
        CC_MAX(least, CC_MIN(CC_TUNED(run->heap, dense_tile), whole / LEAST_SECTIONS));
    int inner = 0;
    for (const int straight = count_straight_axes(run, axes, count); inner < count; inner++)
        if ((bytes *= cc_size(axes[inner].sides + CC_OUT)) > most && inner >= straight) break;
    return inner;
}

/* Extend the lists by one more axis. */
static void list_terms(cc_dense_run *run, cc_products *shape, size_t *pair_count,
                       const cc_union_axis *axis) {
    const cc_axis *sides = axis->sides;
    cc_sum *sums = CC_PLAN(run, cc_sum, shape->sum_count * cc_size(sides + CC_OUT)), *sum = sums;
    cc_offset_pair *pairs = CC_PLAN(run, cc_offset_pair, *pair_count *= axis->term_count),
                   *pair = pairs;
    for (size_t index = 0; index < cc_size(sides + CC_OUT); index++) {
        const cc_offset_pair *old = shape->pairs;
        for (size_t s = 0; s < shape->sum_count; old += shape->sums[s++].pair_count) {
            const cc_offset_pair *first = pair;
            for (cc_term *term = axis->terms; term < axis->terms + axis->term_count; term++)
                for (size_t p = 0; (*term)[CC_OUT] == index && p < shape->sums[s].pair_count; p++)
                    *pair++ = (cc_offset_pair){
                        old[p].first + (*term)[CC_LEFT] * sides[CC_LEFT].stride,
                        old[p].second + (*term)[CC_RIGHT] * sides[CC_RIGHT].stride};
            *sum++ = (cc_sum){shape->sums[s].out + index * sides[CC_OUT].stride, pair - first};
        }
    }
    shape->sums = sums, shape->sum_count = sum - sums, shape->pairs = pairs;
}

cc_dense_product cc_plan_product(cc_dense_run *run, const cc_union_axis *axes, int count, int inner,
                                 size_t bytes) {
    static const cc_sum ONE_SUM = {0, 1};
    static const cc_offset_pair ONE_PAIR = {0, 0};
    const int straight = count_straight_axes(run, axes, count);
    cc_dense_product self = {axes,
                             count,
                             straight,
                             inner,
                             run->kernels->unite[straight],
                             {.sums = &ONE_SUM, &ONE_PAIR, 1, bytes, run->problem->modulus},
                             1};
    for (int side = 0; side < 3; side++) {
        const cc_axis *own[2];
        for (int i = 0; i < straight; i++) own[i] = axes[i].sides + side;
        self.shape.cells[side] = cc_cells(run, own, straight);
    }
    for (int i = 0; i < straight; i++) bytes *= cc_size(axes[i].sides + CC_OUT);
    for (size_t pair_count = 1; self.listed < inner; self.listed++) {
        const cc_union_axis *axis = axes + self.listed;
        if ((bytes *= cc_size(axis->sides + CC_OUT)) > CC_TUNED(run->heap, union_list_bytes) ||
            pair_count * axis->term_count > MOST_LISTED)
            break;
        list_terms(run, &self.shape, &pair_count, axis);
    }
    for (int i = inner; i < count; i++) self.section_count *= cc_size(axes[i].sides + CC_OUT);
    return self;
}

typedef struct {
    cc_heap *heap;
    const cc_dense_product *product;
    uint8_t indices[CC_MAX_AXES]; /* Of the section, on the axes that it fixes. */
} descent;

static void descend(const descent *self, int count, char *out, const char *left,
                    const char *right) {
    const cc_dense_product *product = self->product;
    if (count == product->listed) {
        cc_poll(self->heap);
        product->kernel(&product->shape, (uintptr_t)out, (uintptr_t)left, (uintptr_t)right);
        return;
    }
    const cc_union_axis *axis = product->axes + --count;
    const bool is_fixed = count >= product->inner;
    for (cc_term *term = axis->terms; term < axis->terms + axis->term_count; term++)
        if (!is_fixed || (*term)[CC_OUT] == self->indices[count])
            descend(self, count,
                    out + (is_fixed ? 0 : (*term)[CC_OUT] * axis->sides[CC_OUT].stride),
                    left + (*term)[CC_LEFT] * axis->sides[CC_LEFT].stride,
                    right + (*term)[CC_RIGHT] * axis->sides[CC_RIGHT].stride);
}

void cc_add_section(const cc_dense_run *run, const cc_dense_product *product, size_t section,
                    char *out, const char *left, const char *right) {
    descent self = {run->heap, product};
    for (int i = product->inner; i < product->count; i++) {
        const size_t size = cc_size(product->axes[i].sides + CC_OUT);
        self.indices[i] = (uint8_t)(section % size);
        section /= size;
    }
    descend(&self, product->count, out, left, right);
}
