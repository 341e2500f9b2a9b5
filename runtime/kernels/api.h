#ifndef CC_KERNELS_API_H
#define CC_KERNELS_API_H

#include "base/api.h"

typedef struct cc_algebra cc_algebra;
typedef struct cc_dense_kernels cc_dense_kernels;

/* The kernels of a shipped spec, or NULL. The build writes this function. */
const cc_algebra *cc_shipped(const char *name);

/* What the rings that count depend on. Residues are in Montgomery's form. */
typedef struct {
    uint64_t prime, inverse; /* The second is that of the first, modulo 2^64. */
    uint64_t one, point;     /* A cost c stands for point^c, where a ring keeps no costs. */
} cc_modulus;

#endif
