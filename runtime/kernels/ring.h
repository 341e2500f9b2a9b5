/* What ends the header of each ring: the functions that all share, and the generated kernels. */

TARGET static void PER_ISA(clear)(char *first, size_t count, size_t stride) {
    for (size_t i = 0; i < count; i++) *(vec *)(first + i * stride) = ZERO;
}

#include "kernels/transpose.h"

/* The ring's own fields of cc_dense_kernels. */
#define RING                                                                                       \
    sizeof(entry), sizeof(vec), RING_FIELDS, .clear = PER_ISA(clear), PER_ISA(transpose),          \
        PER_ISA(with_one_more)

#include CC_BODY

#undef entry
#undef vec
#undef INLINE
#undef ISA_NAME
#undef LANES
#undef TARGET
#undef X86_BITS
#undef ARM_PMULL
