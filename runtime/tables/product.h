/* The product of dense layers, axis by axis. */
#ifndef CC_PRODUCT_H
#define CC_PRODUCT_H

#include "tables/engine.h"

/* One axis of a product. An operand that lacks the axis has dimension 1 on it. */
typedef struct {
    const cc_term *terms;
    int term_count;
    const cc_pairing *pairing; /* NULL unless both operands have the axis. */
    uint8_t dims[3];           /* By CC_LEFT, CC_RIGHT, CC_OUT. */
    size_t strides[3];
} cc_product_axis;

typedef struct {
    cc_product_axis axes[CC_MAX_AXES];
    int count;
} cc_product;

/* out += (layer `left` of one operand) · (layer `right` of the other) */
typedef struct {
    uint32_t left, right;
    cc_word *out;
} cc_triple;

/* Multiply term by term. `target` is the role of the result: CC_OUT for the product itself, or an
 * operand's role for the transpose. The two operands take the other roles, in their order.
 * Triples that share their result should be adjacent. */
void cc_multiply_direct(cc_worker *worker, const cc_product *product, int target,
                        const cc_block *first, const cc_block *second, const cc_triple *triples,
                        size_t count);

#endif
