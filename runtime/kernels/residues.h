/* The integers modulo a prime below 2^31, on one instruction set, followed by CC_BODY. Included by
 * each_isa.h only, and deliberately more than once. */

typedef uint32_t PER_ISA(vec) __attribute__((vector_size(8 * LANES), may_alias));
typedef uint64_t PER_ISA(wide) __attribute__((vector_size(8 * LANES)));
#define entry uint32_t
#define vec PER_ISA(vec)
#define INLINE TARGET static inline __attribute__((always_inline, unused))

/* The products of the even lanes, and minima, by the instructions where there are any. */
#if defined(X86_BITS) && X86_BITS == 512
#define EVEN_PRODUCTS(a, b) (PER_ISA(wide)) _mm512_mul_epu32((__m512i)(a), (__m512i)(b))
#define VECTOR_MIN(a, b) (vec) _mm512_min_epu32((__m512i)(a), (__m512i)(b))
#elif defined(X86_BITS)
#define EVEN_PRODUCTS(a, b) (PER_ISA(wide)) _mm256_mul_epu32((__m256i)(a), (__m256i)(b))
#define VECTOR_MIN(a, b) (vec) _mm256_min_epu32((__m256i)(a), (__m256i)(b))
#else
#define EVEN_PRODUCTS(a, b) (((PER_ISA(wide))(a) & UINT32_MAX) * ((PER_ISA(wide))(b) & UINT32_MAX))
#define VECTOR_MIN(a, b) SELECTED_MIN(a, b)
#endif
#define SELECTED_MIN(a, b) ((b) ^ (((a) ^ (b)) & (__typeof__(a))((a) < (b))))

INLINE vec PER_ISA(sum)(vec a, vec b, cc_modulus modulus) {
    return VECTOR_MIN(a + b, a + b - (entry)modulus.prime);
}

/* Montgomery's reduction leaves the result in the upper half of a product. */
INLINE PER_ISA(wide) PER_ISA(reduced)(PER_ISA(wide) product, cc_modulus modulus) {
    const vec prime = (vec){0} + (entry)modulus.prime, inverse = (vec){0} + (entry)modulus.inverse;
    return product - EVEN_PRODUCTS(EVEN_PRODUCTS(product, inverse), prime);
}

INLINE vec PER_ISA(product)(vec a, vec b, cc_modulus modulus) {
    const PER_ISA(wide) even = EVEN_PRODUCTS(a, b),
                        odd = EVEN_PRODUCTS((PER_ISA(wide))a >> 32, (PER_ISA(wide))b >> 32);
    const vec both = (vec)(PER_ISA(reduced)(even, modulus) >> 32 | PER_ISA(reduced)(odd, modulus));
    return VECTOR_MIN(both, both + (entry)modulus.prime);
}

#define ZERO ((vec){0})
#define PLUS(a, b) PER_ISA(sum)(a, b, modulus)
#define TIMES(a, b) PER_ISA(product)(a, b, modulus)
#define SETTLED(a) (a)
#define SHORT_PLUS(a, b) SELECTED_MIN((a) + (b), (a) + (b) - (entry)modulus.prime)
#define ENTRY_PLUS(a, b) CC_MIN((entry)((a) + (b)), (entry)((a) + (b) - (entry)modulus.prime))

static cc_cost PER_ISA(with_one_more)(cc_modulus modulus, cc_cost sum, cc_cost cost) {
    uint64_t power = modulus.one;
    for (uint64_t square = modulus.point; cost;
         cost >>= 1, square = square * square % modulus.prime)
        if (cost & 1) power = power * square % modulus.prime;
    return ((uint64_t)sum + power) % modulus.prime;
}

#define RING_FIELDS 0, 0
#include "kernels/ring.h"

#undef EVEN_PRODUCTS
#undef VECTOR_MIN
