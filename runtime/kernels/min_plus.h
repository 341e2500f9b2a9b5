/* The min-plus ring on integers of CC_BITS bits and one instruction set, followed by CC_BODY.
 * Included by each_isa.h only, and deliberately more than once.
 *
 * An entry is a cost, less its table's base. The ring's zero, "impossible", has 0x7f in every byte,
 * so that two entries add without overflow. The engine keeps every possible cost below it. */

#if CC_BITS == 128
/* These entries fill no vector, and gcc 12 miscompiles their constants if it may use AVX-512. */
#undef TARGET
#define TARGET
typedef unsigned __int128 PER_ISA(entry);
typedef unsigned __int128 PER_ISA(vec) __attribute__((may_alias));
#else
#define CC_UNSIGNED(bits) CC_UNSIGNED_OF(bits)
#define CC_UNSIGNED_OF(bits) uint##bits##_t
typedef CC_UNSIGNED(CC_BITS) PER_ISA(entry);
typedef PER_ISA(entry) PER_ISA(vec) __attribute__((vector_size(8 * LANES), may_alias));
#endif
#define entry PER_ISA(entry)
#define vec PER_ISA(vec)
#define INLINE TARGET static inline __attribute__((always_inline, unused))

/* gcc does not always see a minimum in a comparison, so it gets the instruction where there is one.
 */
#define CC_NAMED(prefix, bits) CC_NAMED_OF(prefix, bits)
#define CC_NAMED_OF(prefix, bits) prefix##bits
#define SELECTED_MIN(a, b) ((b) ^ (((a) ^ (b)) & (__typeof__(a))((a) < (b))))
#if CC_BITS == 128
#define VECTOR_MIN(a, b) CC_MIN(a, b)
#elif defined(X86_BITS) && X86_BITS == 512
#define VECTOR_MIN(a, b) (vec) CC_NAMED(_mm512_min_epu, CC_BITS)((__m512i)a, (__m512i)b)
#elif defined(X86_BITS) && CC_BITS <= 32
#define VECTOR_MIN(a, b) (vec) CC_NAMED(_mm256_min_epu, CC_BITS)((__m256i)a, (__m256i)b)
#elif defined(ARM_PMULL) && CC_BITS <= 32
#define VECTOR_MIN(a, b) CC_NAMED(vminq_u, CC_BITS)(a, b)
#else
#define VECTOR_MIN(a, b) SELECTED_MIN(a, b)
#endif

INLINE vec PER_ISA(least)(vec a, vec b) {
    return VECTOR_MIN(a, b);
}

#define IMPOSSIBLE ((entry)((entry) ~(entry)0 / 0xff * 0x7f))
#define ZERO ((vec){0} + IMPOSSIBLE)
#define PLUS(a, b) PER_ISA(least)(a, b)
#define TIMES(a, b) ((a) + (b))
/* A product with zero is above zero, until it has been added to a proper entry. */
#define SETTLED(a) PLUS(a, ZERO)
#define SHORT_PLUS(a, b) SELECTED_MIN(a, b)
#define ENTRY_PLUS(a, b) CC_MIN(a, b)

/* All ones in the lanes that are possible. */
#if CC_BITS == 128
#define POSSIBLE(a) (-(vec)((a) != ZERO))
#else
#define POSSIBLE(a) ((vec)((a) != ZERO))
#endif

static cc_cost PER_ISA(with_one_more)(cc_modulus modulus, cc_cost sum, cc_cost cost) {
    return CC_MIN(sum, cost);
}

TARGET static void PER_ISA(normalise)(char *entries, size_t bytes, cc_cost *least,
                                      cc_cost *greatest) {
    vec *const start = (vec *)entries, *const end = (vec *)(entries + bytes);
    vec extremes[2] = {ZERO, ~(vec){0}}; /* The second is the complement of the greatest. */
    for (const vec *x = start; x < end; x++) {
        extremes[0] = PLUS(extremes[0], *x);
        extremes[1] = PLUS(extremes[1], ~(*x & POSSIBLE(*x)));
    }
    entry lanes[2][sizeof(vec) / sizeof(entry)], low = IMPOSSIBLE, high = 0;
    memcpy(lanes, extremes, sizeof lanes);
    for (size_t i = 0; i < sizeof(vec) / sizeof(entry); i++) {
        low = CC_MIN(low, lanes[0][i]);
        high = CC_MAX(high, (entry)~lanes[1][i]);
    }
    low = CC_MIN(low, high); /* Nothing may be possible. */
    for (vec *x = start; low && x < end; x++) *x -= ((vec){0} + low) & POSSIBLE(*x);
    *least = (cc_cost)low;
    *greatest = (cc_cost)(high - low);
}

#define RING_FIELDS 0x7f, sizeof(entry), .normalise = PER_ISA(normalise)
#include "kernels/ring.h"

#undef VECTOR_MIN
