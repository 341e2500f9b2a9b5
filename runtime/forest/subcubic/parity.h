/* Linear matroid parity, to which subcubic.c reduces the problem. */
#ifndef CC_PARITY_H
#define CC_PARITY_H

#include "base/heap.h"

/* Linear matroid parity over GF(2). Line i is the vectors 2i and 2i + 1, each of `dimension` bits
 * in whole words. Mark as many lines as can be whose vectors are all independent, and return their
 * number. That is too few with probability at most dimension / 2^64. */
int32_t cc_choose_lines(cc_heap *heap, const uint64_t *vectors, int32_t count, int32_t dimension,
                        uint64_t *random, bool *chosen);

#endif
