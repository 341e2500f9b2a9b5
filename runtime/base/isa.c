#include "base/api.h"

#if defined(__aarch64__) && defined(__linux__)
#include <sys/auxv.h>
#endif

#if defined(__x86_64__)
#include <cpuid.h>

/* Whether the processor has these features of its seventh leaf, and the system saves these
 * registers. Zig's __builtin_cpu_supports denies features that are there. */
static bool has_features(unsigned in_b, unsigned in_c, unsigned registers) {
    const unsigned basics = bit_OSXSAVE | bit_AVX | bit_PCLMUL;
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basics) != basics) return false;
    __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    return (a & registers) == registers && __get_cpuid_count(7, 0, &a, &b, &c, &d) &&
           (b & in_b) == in_b && (c & in_c) == in_c;
}
#endif

bool cc_isa_supported(int isa) {
    switch (isa) {
    case CC_PORTABLE:
        return true;
#if defined(__x86_64__)
    case CC_AVX2:
        return has_features(bit_AVX2, 0, 0x06);
    case CC_AVX512:
        return has_features(bit_AVX512F | bit_AVX512VL | bit_AVX512BW, bit_VPCLMULQDQ, 0xe6);
#elif defined(__aarch64__) && defined(__linux__)
    case CC_NEON:
        return getauxval(AT_HWCAP) & HWCAP_PMULL;
#elif defined(__aarch64__) && defined(__ARM_FEATURE_AES)
    case CC_NEON:
        return true;
#endif
    default:
        return false;
    }
}
