/* cc_dense_kernels.transpose, for the entries of the ring's header that includes this. It moves
 * axes into and out of a vector's lanes, in squares whose rows have 16 bytes. */

#if CC_BITS == 8
#define LOW_PAIRS 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23
#define HIGH_PAIRS 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31
#elif CC_BITS == 16
#define LOW_PAIRS 0, 8, 1, 9, 2, 10, 3, 11
#define HIGH_PAIRS 4, 12, 5, 13, 6, 14, 7, 15
#elif CC_BITS == 32
#define LOW_PAIRS 0, 4, 1, 5
#define HIGH_PAIRS 2, 6, 3, 7
#elif CC_BITS == 64
#define LOW_PAIRS 0, 2
#define HIGH_PAIRS 1, 3
#endif

#if CC_BITS <= 64
typedef entry PER_ISA(row) __attribute__((vector_size(16), aligned(1), may_alias));
#define row PER_ISA(row)
#if defined(__clang__)
#define INTERLEAVE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define INTERLEAVE(a, b, ...) __builtin_shuffle(a, b, (row){__VA_ARGS__})
#endif

/* Rows past the last target are read, and dropped. Tables leave room for that. */
INLINE void PER_ISA(transpose_square)(char *to, const char *from, const size_t *sources,
                                      const size_t *targets, size_t target_count, bool adds,
                                      cc_modulus modulus) {
    enum { SIDE = 16 / sizeof(entry) };
    row rows[SIDE], next[SIDE];
#pragma GCC unroll 16
    for (int j = 0; j < SIDE; j++) rows[j] = *(const row *)(from + sources[j]);
#pragma GCC unroll 4
    for (int round = 1; round < SIDE; round *= 2) {
#pragma GCC unroll 8
        for (int j = 0; j < SIDE / 2; j++) {
            next[2 * j] = INTERLEAVE(rows[j], rows[j + SIDE / 2], LOW_PAIRS);
            next[2 * j + 1] = INTERLEAVE(rows[j], rows[j + SIDE / 2], HIGH_PAIRS);
        }
#pragma GCC unroll 16
        for (int j = 0; j < SIDE; j++) rows[j] = next[j];
    }
#pragma GCC unroll 16
    for (size_t i = 0; i < SIDE; i++) {
        if (i >= target_count) break;
        row *target = (row *)(to + targets[i]);
        *target = adds ? (row)SHORT_PLUS(*target, rows[i]) : rows[i];
    }
}
#endif

TARGET static void PER_ISA(transpose)(const cc_transposition *shape, char *to, const char *from) {
    const size_t *sources = shape->sources, *targets = shape->targets;
    const size_t width = shape->source_count, height = shape->target_count;
    const bool adds = shape->adds;
    const cc_modulus modulus __attribute__((unused)) = shape->modulus;
#if CC_BITS <= 64
    const size_t side = 16 / sizeof(entry);
    if (width >= side && height > 1) {
        for (size_t start = 0; start < width; start += side) {
            const size_t j = CC_MIN(start, width - side); /* The last square overlaps. */
            for (size_t i = 0; i < height; i += side)
                PER_ISA(transpose_square)(to + j * sizeof(entry), from + i * sizeof(entry),
                                          sources + j, targets + i, height - i, adds, modulus);
        }
        return;
    }
#endif
    for (size_t i = 0; i < height; i++) {
        entry *target = (entry *)(to + targets[i]);
        for (size_t j = 0; j < width; j++) {
            const entry value = ((const entry *)(from + sources[j]))[i];
            target[j] = adds ? ENTRY_PLUS(target[j], value) : value;
        }
    }
}

#undef row
