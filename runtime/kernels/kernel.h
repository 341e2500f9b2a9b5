/* The vocabulary of generated kernels. A body is written once, over a type T, and is compiled
 * twice: for whole vectors, and for the words that remain at the end of a run. */
#ifndef CC_KERNEL_H
#define CC_KERNEL_H

#include "kernels/algebra.h"

#define IN(slow, fast) (*(const T *)(from + (slow) * in_plane + (fast) * run + i))
#define OUT(slow, fast) (*(T *)(to + (slow) * out_plane + (fast) * run + i))
#define NOTHING ((T){0})
#define SCALED(x, factor)                                                                          \
    _Generic((x), cc_word: PER_ISA(times_word), default: PER_ISA(times_vec))(x, factors[factor])

#define KERNEL(name, slow_in, fast_in, slow_out, fast_out, ...)                                    \
    TARGET static void PER_ISA(name)(cc_word * out, const cc_word *in, const cc_shape *shape,      \
                                     const cc_word *factors) {                                     \
        const size_t outer = shape->outer, middle = shape->middle, run = shape->run;               \
        const size_t in_plane = middle * fast_in * run, out_plane = middle * fast_out * run;       \
        (void)factors;                                                                             \
        for (size_t o = 0; o < outer; o++)                                                         \
            for (size_t m = 0; m < middle; m++) {                                                  \
                const cc_word *from = in + o * slow_in * in_plane + m * fast_in * run;             \
                cc_word *to = out + o * slow_out * out_plane + m * fast_out * run;                 \
                size_t i = 0;                                                                      \
                for (; i + LANES <= run; i += LANES) {                                             \
                    typedef vec T;                                                                 \
                    __VA_ARGS__                                                                    \
                }                                                                                  \
                for (; i < run; i++) {                                                             \
                    typedef cc_word T;                                                             \
                    __VA_ARGS__                                                                    \
                }                                                                                  \
            }                                                                                      \
    }

#endif
