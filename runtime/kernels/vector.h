/* GF(2^64) = GF(2)[x] / (x^64 + x^4 + x^3 + x + 1) on one instruction set, followed by CC_BODY.
 * Included by each_isa.h only, and deliberately more than once. */

typedef cc_word PER_ISA(vec) __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
#define vec PER_ISA(vec)
#define INLINE TARGET static inline __attribute__((always_inline, unused))

/* The 128-bit carry-less products of the even lanes, and those of the odd lanes. */
typedef struct {
    vec even, odd;
} PER_ISA(wide);
#define wide PER_ISA(wide)

#if defined(X86_BITS)
INLINE __uint128_t PER_ISA(clmul)(cc_word a, cc_word b) {
    __m128i p = _mm_clmulepi64_si128(_mm_cvtsi64_si128(a), _mm_cvtsi64_si128(b), 0);
    return (__uint128_t)(cc_word)p[1] << 64 | (cc_word)p[0];
}
#elif defined(ARM_PMULL)
INLINE __uint128_t PER_ISA(clmul)(cc_word a, cc_word b) {
    return (__uint128_t)vmull_p64((poly64_t)a, (poly64_t)b);
}
#else
/* Integer products of every fifth bit: at most 13 ones meet, so no carry reaches the next bit. */
static inline __uint128_t PER_ISA(clmul)(cc_word a, cc_word b) {
    const cc_word fifths = 0x1084210842108421;
    const __uint128_t wide_fifths = (__uint128_t)(fifths << 1) << 64 | fifths;
    __uint128_t product = 0;
#pragma GCC unroll 5
    for (int phase = 0; phase < 5; phase++) {
        __uint128_t sum = 0;
#pragma GCC unroll 5
        for (int i = 0; i < 5; i++)
            sum ^= (__uint128_t)(a & fifths << i) * (b & fifths << (phase + 5 - i) % 5);
        product |= sum & wide_fifths << phase;
    }
    return product;
}
#endif

#define REDUCE(low, high)                                                                          \
    ({                                                                                             \
        __typeof__(high) over = (high) ^ (high) >> 60 ^ (high) >> 61 ^ (high) >> 63;               \
        (low) ^ over ^ over << 1 ^ over << 3 ^ over << 4;                                          \
    })

#if defined(X86_BITS) && X86_BITS == 512
INLINE wide PER_ISA(multiply_wide)(vec a, vec b) {
    return (wide){(vec)_mm512_clmulepi64_epi128((__m512i)a, (__m512i)b, 0x00),
                  (vec)_mm512_clmulepi64_epi128((__m512i)a, (__m512i)b, 0x11)};
}
INLINE vec PER_ISA(reduce)(wide p) {
    vec low = (vec)_mm512_unpacklo_epi64((__m512i)p.even, (__m512i)p.odd);
    vec high = (vec)_mm512_unpackhi_epi64((__m512i)p.even, (__m512i)p.odd);
    return REDUCE(low, high);
}
#elif defined(X86_BITS)
INLINE wide PER_ISA(multiply_wide)(vec a, vec b) {
    __m128i a0 = _mm256_castsi256_si128((__m256i)a), a1 = _mm256_extracti128_si256((__m256i)a, 1);
    __m128i b0 = _mm256_castsi256_si128((__m256i)b), b1 = _mm256_extracti128_si256((__m256i)b, 1);
    return (wide){(vec)_mm256_set_m128i(_mm_clmulepi64_si128(a1, b1, 0x00),
                                        _mm_clmulepi64_si128(a0, b0, 0x00)),
                  (vec)_mm256_set_m128i(_mm_clmulepi64_si128(a1, b1, 0x11),
                                        _mm_clmulepi64_si128(a0, b0, 0x11))};
}
INLINE vec PER_ISA(reduce)(wide p) {
    vec low = (vec)_mm256_unpacklo_epi64((__m256i)p.even, (__m256i)p.odd);
    vec high = (vec)_mm256_unpackhi_epi64((__m256i)p.even, (__m256i)p.odd);
    return REDUCE(low, high);
}
#else
INLINE wide PER_ISA(multiply_wide)(vec a, vec b) {
    __uint128_t even = PER_ISA(clmul)(a[0], b[0]), odd = PER_ISA(clmul)(a[1], b[1]);
    return (wide){{(cc_word)even, (cc_word)(even >> 64)}, {(cc_word)odd, (cc_word)(odd >> 64)}};
}
INLINE vec PER_ISA(reduce)(wide p) {
    vec low = {p.even[0], p.odd[0]}, high = {p.even[1], p.odd[1]};
    return REDUCE(low, high);
}
#endif

INLINE cc_word PER_ISA(scale_word)(cc_word a, cc_word factor) {
    __uint128_t product = PER_ISA(clmul)(a, factor);
    cc_word low = (cc_word)product, high = (cc_word)(product >> 64);
    return REDUCE(low, high);
}

INLINE vec PER_ISA(scale_vec)(vec a, cc_word factor) {
    return PER_ISA(reduce)(PER_ISA(multiply_wide)(a, (vec){0} ^ factor));
}

/* For generated kernels, which hold hundreds of products: inlined, they take minutes to compile. */
TARGET __attribute__((noinline, const, unused)) static cc_word PER_ISA(times_word)(cc_word a,
                                                                                   cc_word factor) {
    return PER_ISA(scale_word)(a, factor);
}

TARGET __attribute__((noinline, const, unused)) static vec PER_ISA(times_vec)(vec a,
                                                                              cc_word factor) {
    return PER_ISA(scale_vec)(a, factor);
}

#include CC_BODY

#undef vec
#undef wide
#undef INLINE
#undef REDUCE
#undef ISA_NAME
#undef LANES
#undef TARGET
#undef X86_BITS
#undef ARM_PMULL
