/* Loops over arrays of field elements, on the instruction set chosen at run time. */
#ifndef CC_FIELD_H
#define CC_FIELD_H

#include "kernels/algebra.h"

/* Every instruction set's vector length divides this. */
enum { CC_ROW_ALIGN = 8 };

typedef struct {
    uint32_t left, right;
} cc_pair;

/* A linear map over GF(2) that repeats in every slab of a layer, on runs of words: the run at
 * outputs[j] is the sum of the runs at inputs[i] for the bits i of sums[j]. */
typedef struct {
    const cc_word *sums;
    const uint32_t *inputs, *outputs, *input_slabs, *output_slabs;
    size_t output_count, slab_count, run;
} cc_network;

typedef struct {
    /* out += factor · in. The arrays may be the same one. */
    void (*add_scaled)(cc_word *out, const cc_word *in, cc_word factor, size_t size);
    /* out = factor · in */
    void (*set_scaled)(cc_word *out, const cc_word *in, cc_word factor, size_t size);
    cc_word (*dot)(const cc_word *a, const cc_word *b, size_t size);
    /* out[i] += Σ left[pair.left + i] · right[pair.right + i], for a width in whole rows. */
    void (*add_products)(cc_word *out, const cc_word *left, const cc_word *right,
                         const cc_pair *pairs, size_t pair_count, size_t width);
    /* out = factor · network(in), or out += the same. */
    void (*run_network)(cc_word *out, const cc_word *in, const cc_network *network, cc_word factor,
                        bool add);
} cc_field;

const cc_field *cc_field_for(int isa);

static inline bool cc_is_zero(const cc_word *words, size_t size) {
    for (size_t i = 0; i < size; i++)
        if (words[i]) return false;
    return true;
}

#endif
