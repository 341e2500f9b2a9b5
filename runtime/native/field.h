/* Loops over arrays of field elements, on the instruction set chosen at run time. */
#ifndef CC_FIELD_H
#define CC_FIELD_H

#include "algebra.h"

/* Every instruction set's vector length divides this. */
enum { CC_ROW_ALIGN = 8 };

typedef struct {
    uint32_t left, right;
} cc_pair;

typedef struct {
    /* out += factor · in. The arrays may be the same one. */
    void (*add_scaled)(cc_word *out, const cc_word *in, cc_word factor, size_t size);
    /* out = factor · in */
    void (*set_scaled)(cc_word *out, const cc_word *in, cc_word factor, size_t size);
    cc_word (*dot)(const cc_word *a, const cc_word *b, size_t size);
    /* out[i] += Σ left[pair.left + i] · right[pair.right + i], for a width in whole rows. */
    void (*add_products)(cc_word *out, const cc_word *left, const cc_word *right,
                         const cc_pair *pairs, size_t pair_count, size_t width);
} cc_field;

const cc_field *cc_field_for(int isa);

static inline bool cc_is_zero(const cc_word *words, size_t size) {
    for (size_t i = 0; i < size; i++)
        if (words[i]) return false;
    return true;
}

#endif
