/* A least cost in the low word, and in the high one the number of ways to attain it. The header
 * that includes this says how to add and multiply those numbers. Such entries fill no vector. */

#undef TARGET
#define TARGET
typedef unsigned __int128 PER_ISA(vec) __attribute__((may_alias));
#define entry unsigned __int128
#define vec PER_ISA(vec)
#define INLINE static inline __attribute__((always_inline, unused))

INLINE vec PER_ISA(sum)(vec a, vec b, cc_modulus modulus) {
    if ((uint64_t)a != (uint64_t)b) return (uint64_t)a < (uint64_t)b ? a : b;
    return (entry)add_numbers(a >> 64, b >> 64, modulus) << 64 | (uint64_t)a;
}

INLINE vec PER_ISA(product)(vec a, vec b, cc_modulus modulus) {
    return (entry)multiply_numbers(a >> 64, b >> 64, modulus) << 64 | ((uint64_t)a + (uint64_t)b);
}

/* As in min_plus.h, the cost of "impossible" has 0x7f in every byte. Its number means nothing. */
#define ZERO (~(entry)0 / 0xff * 0x7f)
#define PLUS(a, b) PER_ISA(sum)(a, b, modulus)
#define TIMES(a, b) PER_ISA(product)(a, b, modulus)
#define SETTLED(a) PLUS(a, ZERO)
#define ENTRY_PLUS(a, b) PLUS(a, b)

static cc_cost PER_ISA(with_one_more)(cc_modulus modulus, cc_cost sum, cc_cost cost) {
    return (cc_cost)PLUS((entry)sum, (entry)NUMBER_ONE << 64 | (uint64_t)cost);
}

#include "kernels/ring.h"
