/* There are two ways to fill the lanes.
 *
 * If one table has enough axes of its own, they lie in the lanes, and each entry of the other table
 * is repeated across a vector. Otherwise a few axes are spread out, with one lane for each of their
 * terms, so that the product is pointwise on them. The lanes are then folded into the result's
 * entries. */
#include "tables/dense/union.h"

#include <string.h>

#include "base/parallel.h"
#include "tables/dense/copy.h"
#include "tables/dense/lanes.h"
#include "tables/dense/product.h"
#include "tables/dense/states.h"
#include "tables/dense/table.h"

/* Nominal nanoseconds: for one term on a vector, to write or fold one, and to plan a union. */
static const double TERM_WORK = 1, VECTOR_WORK = 12, UNION_WORK = 1000;
enum { SQUARE_BYTES = 16 };

typedef struct {
    cc_dense_run *run;
    const char *operands[2];
    cc_union_axis *axes; /* Shared ones first, by falling number of terms. */
    int count;
    cc_dense_product product;
    cc_dense_table *out;
    size_t section_bytes;

    cc_transposition fold; /* If axes are spread out. */
    bool is_first_fold;
} uniting;

static size_t lane_count(const cc_dense_run *run) {
    return run->kernels->vector_bytes / run->kernels->entry_bytes;
}

static cc_union_axis union_axis(cc_dense_run *run, const cc_axis *left, const cc_axis *right) {
    const cc_dense_problem *problem = run->problem;
    const cc_axis own = left ? *left : *right, absent = {1, 0, own.slot};
    cc_union_axis axis = {
        {left ? *left : absent, right ? *right : absent, {own.states, 1, own.slot}},
        .is_shared = left && right};
    axis.terms = CC_PLAN(run, cc_term, cc_size(axis.sides) * cc_size(axis.sides + 1));
    if (axis.is_shared)
        axis.sides[CC_OUT].states = cc_joined_states(problem, left->states, right->states);
    CC_EACH_STATE(axis.sides[CC_LEFT].states, x)
        CC_EACH_STATE(axis.sides[CC_RIGHT].states, y) {
            const int states[3] = {x, y,
                                   axis.is_shared ? problem->join[x * problem->state_count + y]
                                                  : (int)(left ? x : y)};
            if (states[CC_OUT] < 0) continue;
            for (int side = 0; side < 3; side++)
                axis.terms[axis.term_count][side] =
                    (uint8_t)cc_index_of(axis.sides[side].states, states[side]);
            axis.term_count++;
        }
    return axis;
}

/* All axes but the first `skipped` of the left array. */
static void list_axes(uniting *self, const cc_array *left, const cc_array *right, int skipped) {
    cc_dense_run *run = self->run;
    cc_union_axis *axes = self->axes = CC_PLAN(run, cc_union_axis, left->count + right->count);
    int count = 0;
    for (const cc_axis *own = left->axes; own < left->axes + left->count; own++) {
        const cc_axis *other = cc_axis_in(right, own->slot);
        if (!other) continue;
        const cc_union_axis axis = union_axis(run, own, other);
        int place = count++;
        for (; place && axes[place - 1].term_count < axis.term_count; place--)
            axes[place] = axes[place - 1];
        axes[place] = axis;
    }
    for (const cc_axis *own = right->axes; own < right->axes + right->count; own++)
        if (!cc_axis_in(left, own->slot)) axes[count++] = union_axis(run, NULL, own);
    for (const cc_axis *own = left->axes + skipped; own < left->axes + left->count; own++)
        if (!cc_axis_in(right, own->slot)) axes[count++] = union_axis(run, own, NULL);
    self->count = count;
}

/* Plan the copy of an operand that has a vector for each index of these axes, and give them that
 * copy's strides. Returns its bytes. */
static size_t plan_vectors(const cc_dense_run *run, cc_union_axis *axes, int count, int side,
                           cc_extent *extents) {
    size_t bytes = run->kernels->vector_bytes;
    for (int i = 0; i < count; i++) {
        cc_axis *own = axes[i].sides + side;
        extents[i] = (cc_extent){own->stride ? cc_size(own) : 1, own->stride, bytes};
        if (own->stride) own->stride = bytes;
        bytes *= extents[i].size;
    }
    return bytes;
}

static double term_count(const uniting *self) {
    double terms = 1;
    for (int i = 0; i < self->count; i++) terms *= (double)self->axes[i].term_count;
    return terms;
}

static void run_sections(uniting *self, size_t vectors, cc_loop_body *body) {
    cc_heap *heap = self->run->heap;
    const double work = UNION_WORK + TERM_WORK * vectors * term_count(self) +
                        VECTOR_WORK * self->out->bytes / self->run->kernels->vector_bytes;
    cc_spend(heap, work);
    cc_parallel(heap, heap->control->threads, self->product.section_count, work, body, self);
}

/* ---- With the left table's own axes in the lanes ---- */

static void write_section(void *context, int thread, size_t section) {
    const uniting *self = context;
    char *out = self->out->array.data + section * self->section_bytes;
    cc_clear(self->run, out, self->section_bytes);
    cc_add_section(self->run, &self->product, section, out, self->operands[0], self->operands[1]);
}

static void unite_along_own_axes(uniting *self, const cc_node *node, cc_array left,
                                 const cc_array *right) {
    cc_dense_run *run = self->run;
    const bool is_reordered = cc_arrange(run, node, &left, cc_busy_slots(&run->tree, node), 0);
    cc_dense_table *copy = is_reordered ? cc_packed(run, &left) : NULL;
    list_axes(self, &left, right, left.lane_count);
    self->operands[CC_LEFT] = left.data, self->operands[CC_RIGHT] = right->data;
    cc_buffer repeated = {0};
    if (left.lane_count || right->lane_count) {
        static const size_t SAME_ENTRY[64];
        cc_extent extents[CC_MAX_AXES];
        const size_t bytes = plan_vectors(run, self->axes, self->count, CC_RIGHT, extents);
        self->operands[CC_RIGHT] = cc_reserve(run, &repeated, bytes);
        const cc_copying copying = cc_plan_copy(run, extents, self->count, SAME_ENTRY);
        cc_copy(run, &copying, repeated.data, right->data);
    }

    left.count = left.lane_count;
    cc_array shape = cc_copy_plan(run, &left, self->count);
    for (int i = 0; i < self->count; i++) shape.axes[shape.count++] = self->axes[i].sides[CC_OUT];
    self->out = cc_new_dense(run, &shape, cc_pack(run, &shape));
    for (int i = 0; i < self->count; i++)
        self->axes[i].sides[CC_OUT] = shape.axes[shape.lane_count + i];
    const size_t row = cc_row_bytes(run, &shape);
    const int inner = cc_count_inner_axes(run, self->axes, self->count, row);
    self->product = cc_plan_product(run, self->axes, self->count, inner, row);
    self->section_bytes = self->out->bytes / self->product.section_count;
    run_sections(self, row / run->kernels->vector_bytes, write_section);
    cc_free(run->heap, repeated.allocation);
    cc_drop_dense(run, copy);
}

/* ---- With terms in the lanes ---- */

static void fold_section(void *context, int thread, size_t index) {
    const uniting *self = context;
    const cc_dense_kernels *kernels = self->run->kernels;
    const size_t section = self->product.section_count - 1 - index; /* The last have most terms. */
    char *sums = self->run->buffers[thread].data,
         *out = self->out->array.data + section * self->section_bytes;
    cc_clear(self->run, sums, self->fold.source_count * kernels->vector_bytes);
    cc_add_section(self->run, &self->product, section, sums, self->operands[0], self->operands[1]);
    if (self->is_first_fold) cc_clear(self->run, out, self->section_bytes);
    kernels->transpose(&self->fold, out, sums);
}

static bool begins_rows(const cc_union_axis *axis) {
    return axis->sides[CC_LEFT].stride - 1 < SQUARE_BYTES - 1 ||
           axis->sides[CC_RIGHT].stride - 1 < SQUARE_BYTES - 1;
}

/* Take out the axes to spread, and return their number. The kernel keeps its straight-line axes,
 * and spreading is a transposition only for axes that are slow in both operands. */
static int take_spread_axes(uniting *self, cc_union_axis *spread) {
    int places[CC_MAX_AXES], count = 0;
    size_t sizes[CC_MAX_AXES];
    for (int fast = 0; fast < 2; fast++)
        for (int i = self->count; i-- > 0;)
            if (begins_rows(self->axes + i) == fast && self->axes[i].term_count > 1) {
                sizes[count] = self->axes[i].term_count;
                places[count++] = i;
            }
    count = cc_count_lane_axes(self->run, sizes, count);
    uint64_t taken = 0;
    for (int i = 0; i < count; i++) spread[i] = self->axes[places[i]], taken |= cc_bit(places[i]);
    const int all = self->count;
    for (int i = self->count = 0; i < all; i++)
        if (!(taken >> i & 1)) self->axes[self->count++] = self->axes[i];
    return count;
}

/* The offset of each term of these axes on one side, and then zeros up to a whole vector. */
static size_t *term_offsets(cc_dense_run *run, const cc_union_axis *axes, int count, int side,
                            size_t terms) {
    size_t *offsets = CC_PLAN(run, size_t, terms + lane_count(run)), filled = 1;
    memset(offsets, 0, (terms + lane_count(run)) * sizeof *offsets);
    for (const cc_union_axis *axis = axes; axis < axes + count; filled *= axis++->term_count)
        for (size_t t = axis->term_count; t--;)
            for (size_t j = 0; j < filled; j++)
                offsets[t * filled + j] =
                    offsets[j] + axis->terms[t][side] * axis->sides[side].stride;
    return offsets;
}

/* The result has a section's axes first, then the spread ones. A thread sums a section in a buffer
 * that has a vector for each of its entries, padding included. */
static void plan_result(uniting *self, cc_union_axis *spread, int spread_count) {
    cc_dense_run *run = self->run;
    const size_t vector = run->kernels->vector_bytes, entry = run->kernels->entry_bytes;
    const int inner = cc_count_inner_axes(run, self->axes, self->count, vector);
    cc_array shape = {.axes = CC_PLAN(run, cc_axis, self->count + spread_count)};
    size_t sizes[CC_MAX_AXES];
    for (; shape.count < inner; shape.count++)
        sizes[shape.count] = cc_size(memcpy(
            shape.axes + shape.count, self->axes[shape.count].sides + CC_OUT, sizeof(cc_axis)));
    shape.lane_count = cc_count_lane_axes(run, sizes, inner);
    const size_t entries = cc_pack(run, &shape) / entry;
    for (int i = 0; i < spread_count; i++) shape.axes[shape.count++] = spread[i].sides[CC_OUT];
    self->section_bytes = cc_pack(run, &shape);
    for (int i = inner; i < self->count; i++)
        shape.axes[shape.count++] = self->axes[i].sides[CC_OUT];
    self->out = cc_new_dense(run, &shape, cc_pack(run, &shape));

    for (int i = 0; i < inner; i++)
        self->axes[i].sides[CC_OUT].stride = shape.axes[i].stride / entry * vector;
    for (int i = 0; i < spread_count; i++) spread[i].sides[CC_OUT] = shape.axes[inner + i];
    self->product = cc_plan_product(run, self->axes, self->count, inner, vector);
    size_t *rows = CC_PLAN(run, size_t, entries);
    for (size_t i = 0; i < entries; i++) rows[i] = i * vector;
    self->fold =
        (cc_transposition){rows, .source_count = entries, .adds = true, run->problem->modulus};
    const size_t threads = CC_MIN((size_t)run->heap->control->threads, self->product.section_count);
    for (size_t i = 0; i < threads; i++) cc_reserve(run, run->buffers + i, entries * vector);
}

/* One vector of terms at a time, so that the spread operands stay within a few times the tables. */
static void unite_by_terms(uniting *self, const cc_array *arrays) {
    cc_dense_run *run = self->run;
    cc_union_axis *spread = CC_PLAN(run, cc_union_axis, self->count);
    const int spread_count = take_spread_axes(self, spread);
    cc_extent extents[2][CC_MAX_AXES];
    cc_buffer copies[2] = {{0}};
    for (int side = 0; side < 2; side++)
        self->operands[side] = cc_reserve(
            run, copies + side, plan_vectors(run, self->axes, self->count, side, extents[side]));
    plan_result(self, spread, spread_count);
    size_t terms = 1, *offsets[3];
    for (int i = 0; i < spread_count; i++) terms *= spread[i].term_count;
    for (int side = 0; side < 3; side++)
        offsets[side] = term_offsets(run, spread, spread_count, side, terms);

    for (size_t first = 0; first < terms; first += lane_count(run)) {
        for (int side = 0; side < 2; side++) {
            const cc_copying copying =
                cc_plan_copy(run, extents[side], self->count, offsets[side] + first);
            cc_copy(run, &copying, copies[side].data, arrays[side].data);
        }
        self->fold.targets = offsets[CC_OUT] + first;
        self->fold.target_count = CC_MIN(terms - first, lane_count(run));
        self->is_first_fold = !first;
        run_sections(self, 1, fold_section);
    }
    for (int side = 0; side < 2; side++) cc_free(run->heap, copies[side].allocation);
    run->heap->control->spread++;
}

/* ---- Choosing ---- */

static double entries_of(const cc_array *array, uint64_t slots) {
    double entries = 1;
    for (const cc_axis *axis = array->axes; axis < array->axes + array->count; axis++)
        if (slots >> axis->slot & 1) entries *= (double)cc_size(axis);
    return entries;
}

static bool spreading_pays(const uniting *self, const cc_array *arrays, uint64_t shared) {
    const double lanes = (double)lane_count(self->run), terms = term_count(self);
    const double own = entries_of(arrays, ~shared), left = entries_of(arrays, UINT64_MAX);
    const double right = entries_of(arrays + 1, UINT64_MAX),
                 out = left * entries_of(arrays + 1, ~shared);
    const double along_own =
        TERM_WORK * terms / CC_MIN(own, lanes) + VECTOR_WORK * (right + out / CC_MIN(own, lanes));
    const double entries_a_vector = CC_MAX(lanes * __builtin_sqrt(CC_MAX(out / terms, 0.05)), 1);
    return TERM_WORK * terms / lanes + VECTOR_WORK * (left + right + 2 * out) / entries_a_vector +
               UNION_WORK <
           along_own;
}

cc_dense_table *cc_dense_union(cc_dense_run *run, const cc_node *node, cc_dense_table *left,
                               cc_dense_table *right) {
    if (left->greatest + right->greatest >= run->room)
        cc_normalise(run, left), cc_normalise(run, right);
    if (left->greatest + right->greatest >= run->room) cc_fail(run->heap, CC_OVERFLOW);
    const uint64_t shared = cc_busy_slots(&run->tree, node);
    const cc_array both[2] = {cc_needed(run, node, left), cc_needed(run, node, right)};
    const bool swaps =
        entries_of(both + 1, ~shared) > entries_of(both, ~shared); /* Joins commute. */
    const cc_array arrays[2] = {both[swaps], both[!swaps]};

    uniting self = {run};
    list_axes(&self, arrays, arrays + 1, 0);
    if (spreading_pays(&self, arrays, shared))
        unite_by_terms(&self, arrays);
    else
        unite_along_own_axes(&self, node, arrays[0], arrays + 1);
    self.out->base = left->base + right->base;
    self.out->greatest = left->greatest + right->greatest;
    return self.out;
}
