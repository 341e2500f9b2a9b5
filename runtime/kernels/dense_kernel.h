/* The vocabulary of generated dense kernels. The ring's header supplies the types `entry` and
 * `vec`, and ZERO, PLUS, TIMES and SETTLED, which may use the variable `modulus`. */
#ifndef CC_DENSE_KERNEL_H
#define CC_DENSE_KERNEL_H

#include <string.h>

#include "kernels/dense.h"

/* Addresses are counted from a spare vector on the stack, to which missing cells then fall. The
 * compiler must not know where that is, or it would take every cell for a local variable. */
static inline uintptr_t opaque(void *spare) {
    __asm__ volatile("" : "+r"(spare) : : "memory");
    return (uintptr_t)spare;
}
#define SPARES                                                                                     \
    vec spares[2] = {ZERO, ZERO};                                                                  \
    const uintptr_t zero = opaque(spares), lost = zero + sizeof(vec)
#define CELL(spare, cell, address) (*(vec *)((spare) + ((address) & (cell).mask) + (cell).offset))

#define IN(cell) CELL(zero, in[cell], source)
#define OUT(cell) CELL(lost, out[cell], target)
#define FACTOR(state) factors[state]

#define PASS(name, factor_count, ...)                                                              \
    TARGET static void PER_ISA(name)(const cc_pass *pass, uintptr_t to, uintptr_t from) {          \
        const cc_cell *in = pass->in, *out = pass->out;                                            \
        const cc_offset_pair *at = pass->offsets, *end = at + pass->offset_count;                  \
        const cc_modulus modulus __attribute__((unused)) = pass->modulus;                          \
        const size_t run = pass->run;                                                              \
        SPARES;                                                                                    \
        vec factors[factor_count + 1] __attribute__((unused));                                     \
        for (int i = 0; i < factor_count; i++) factors[i] = (vec){0} + (entry)pass->factors[i];    \
        for (; at < end; at++)                                                                     \
            for (size_t i = 0; i < run; i += sizeof(vec)) {                                        \
                const uintptr_t source = from + at->first + i - zero;                              \
                const uintptr_t target = to + at->second + i - lost;                               \
                __VA_ARGS__                                                                        \
            }                                                                                      \
    }

#define LEFT(cell) CELL(zero, lefts[cell], first)
#define RIGHT(cell) CELL(zero, rights[cell], second)
#define ADD(cell, x, y) sums[cell] = PLUS(sums[cell], TIMES(x, y))

/* The sums stay in registers while all their pairs pass. */
#define UNITE(name, cell_count, ...)                                                               \
    TARGET static void PER_ISA(name)(const cc_products *shape, uintptr_t out, uintptr_t left,      \
                                     uintptr_t right) {                                            \
        const cc_cell *lefts = shape->cells[CC_LEFT], *rights = shape->cells[CC_RIGHT];            \
        const cc_cell *outs = shape->cells[CC_OUT];                                                \
        const cc_offset_pair *pairs = shape->pairs;                                                \
        const cc_sum *sum = shape->sums, *end = sum + shape->sum_count;                            \
        const cc_modulus modulus __attribute__((unused)) = shape->modulus;                         \
        const size_t run = shape->run;                                                             \
        SPARES;                                                                                    \
        vec sums[cell_count];                                                                      \
        for (; sum < end; pairs += sum++->pair_count)                                              \
            for (size_t i = 0; i < run; i += sizeof(vec)) {                                        \
                const uintptr_t target = out + sum->out + i - lost;                                \
                _Pragma("GCC unroll 64") for (int c = 0; c < cell_count; c++) sums[c] =            \
                    CELL(lost, outs[c], target);                                                   \
                for (const cc_offset_pair *pair = pairs; pair < pairs + sum->pair_count; pair++) { \
                    const uintptr_t first = left + pair->first + i - zero;                         \
                    const uintptr_t second = right + pair->second - zero;                          \
                    __VA_ARGS__                                                                    \
                }                                                                                  \
                _Pragma("GCC unroll 64") for (int c = 0; c < cell_count; c++)                      \
                    CELL(lost, outs[c], target) = sums[c];                                         \
            }                                                                                      \
    }

#endif
