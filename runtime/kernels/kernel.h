/* The vocabulary of generated kernels. A body is written once, over a type T, and is compiled
 * twice: for whole vectors, and for the words that remain at the end of a run. */
#ifndef CC_KERNEL_H
#define CC_KERNEL_H

#include "kernels/algebra.h"

#define IN(slow, fast) (*(const T *)(from + (slow) * in_plane + (fast) * run + i))
#define OUT(slow, fast) (*(T *)(to + (slow) * out_plane + (fast) * run + i))
#define NOTHING ((T){0})
#define SCALED(x, factor)                                                                          \
    _Generic((x), cc_word: PER_ISA(times_word), default: PER_ISA(times_vec))(x, factor)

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

/* A star's cells have one index for each of its positions. The missing ones are 0. */
#define FROM(...) FROM_CELL(__VA_ARGS__, 0, 0, 0, 0, 0)
#define TO(...) TO_CELL(__VA_ARGS__, 0, 0, 0, 0)
#define ALONG(side, a, b, c, d)                                                                    \
    ((size_t)a * at.arms[0].side + (size_t)b * at.arms[1].side + (size_t)c * at.arms[2].side +     \
     (size_t)d * at.arms[3].side)
#define FROM_CELL(own, a, b, c, d, ...)                                                            \
    (*(const T *)(from + (size_t)own * at.centre.in + ALONG(in, a, b, c, d)))
#define TO_CELL(a, b, c, d, ...) (*(T *)(to + ALONG(out, a, b, c, d)))
#define ADD(cell, sum)                                                                             \
    do {                                                                                           \
        T term = sum;                                                                              \
        if (factor != 1)                                                                           \
            term = _Generic(term, cc_word: PER_ISA(times_word), default: PER_ISA(scale_vec))(      \
                term, factor);                                                                     \
        if (!fresh) term ^= cell;                                                                  \
        cell = term;                                                                               \
    } while (0)

#define ADD_NOTHING(cell)                                                                          \
    if (fresh) cell = NOTHING

#define STAR(name, ...)                                                                            \
    TARGET static void PER_ISA(name)(cc_word * out, const cc_word *in, const cc_star_shape *shape, \
                                     cc_word factor, bool fresh) {                                 \
        const cc_star_shape at = *shape;                                                           \
        for (const cc_place *slab = at.slabs; slab < at.slabs + at.slab_count; slab++) {           \
            const cc_word *from = in + slab->in, *end = from + at.run;                             \
            cc_word *to = out + slab->out;                                                         \
            for (; end - from >= LANES; from += LANES, to += LANES) {                              \
                typedef vec T;                                                                     \
                __VA_ARGS__                                                                        \
            }                                                                                      \
            for (; from < end; from++, to++) {                                                     \
                typedef cc_word T;                                                                 \
                __VA_ARGS__                                                                        \
            }                                                                                      \
        }                                                                                          \
    }

#endif
