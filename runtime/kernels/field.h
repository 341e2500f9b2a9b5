/* Loops over arrays of field elements, on the instruction set chosen at run time. */
#ifndef CC_FIELD_H
#define CC_FIELD_H

#include "kernels/algebra.h"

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
    /* out = Σ factors[i] · rows[i]. It may be one of the rows. */
    void (*combine)(cc_word *out, const cc_word *const *rows, const cc_word *factors, size_t count,
                    size_t size);
    /* The bits that are set in any word. */
    cc_word (*any_bits)(const cc_word *words, size_t size);
} cc_field;

const cc_field *cc_field_for(int isa);

static inline bool cc_is_zero(const cc_word *words, size_t size) {
    size_t i = 0;
    for (; i + 4 <= size; i += 4)
        if (words[i] | words[i + 1] | words[i + 2] | words[i + 3]) return false;
    for (; i < size; i++)
        if (words[i]) return false;
    return true;
}

#endif
