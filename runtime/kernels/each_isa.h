/* Compiles the file named by CC_BODY once for each instruction set of this architecture.
 * In it, PER_ISA(name) is a name private to that copy and TARGET enables its instructions. */
#include "kernels/algebra.h"

#define CC_PASTE(name, isa) name##_##isa
#define CC_SUFFIX(name, isa) CC_PASTE(name, isa)
#define PER_ISA(name) CC_SUFFIX(name, ISA_NAME)

#define ISA_NAME portable
#define LANES 2
#define TARGET
#include "kernels/vector.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define ISA_NAME avx2
#define LANES 4
#define X86_BITS 256
#define TARGET __attribute__((target("avx2,pclmul")))
#include "kernels/vector.h"

#define ISA_NAME avx512
#define LANES 8
#define X86_BITS 512
#define TARGET __attribute__((target("avx512f,avx512vl,pclmul,vpclmulqdq")))
#include "kernels/vector.h"

#define CC_ALL_ISAS(name)                                                                          \
    {[CC_PORTABLE] = name##_portable, [CC_AVX2] = name##_avx2, [CC_AVX512] = name##_avx512}

#elif defined(__aarch64__)
#include <arm_neon.h>

#define ISA_NAME neon
#define LANES 2
#define ARM_PMULL
#if defined(__ARM_FEATURE_AES)
#define TARGET
#elif defined(__clang__)
#define TARGET __attribute__((target("aes")))
#else
#define TARGET __attribute__((target("+crypto")))
#endif
#include "kernels/vector.h"

#define CC_ALL_ISAS(name) {[CC_PORTABLE] = name##_portable, [CC_NEON] = name##_neon}

#else
#define CC_ALL_ISAS(name) {[CC_PORTABLE] = name##_portable}
#endif
