/* The loops of field.h, compiled once for each instruction set. */

#define AT(words, i) (*(vec *)((words) + (i)))

TARGET static void PER_ISA(add_scaled)(cc_word *out, const cc_word *in, cc_word factor,
                                       size_t size) {
    size_t i = 0;
    if (factor == 1) {
        for (; i + LANES <= size; i += LANES) AT(out, i) ^= AT(in, i);
        for (; i < size; i++) out[i] ^= in[i];
    }
    for (; i + LANES <= size; i += LANES) AT(out, i) ^= PER_ISA(scale_vec)(AT(in, i), factor);
    for (; i < size; i++) out[i] ^= PER_ISA(scale_word)(in[i], factor);
}

TARGET static void PER_ISA(set_scaled)(cc_word *out, const cc_word *in, cc_word factor,
                                       size_t size) {
    size_t i = 0;
    if (factor == 1) {
        for (; i + LANES <= size; i += LANES) AT(out, i) = AT(in, i);
        for (; i < size; i++) out[i] = in[i];
    }
    for (; i + LANES <= size; i += LANES) AT(out, i) = PER_ISA(scale_vec)(AT(in, i), factor);
    for (; i < size; i++) out[i] = PER_ISA(scale_word)(in[i], factor);
}

INLINE void PER_ISA(accumulate)(wide *sum, const cc_word *a, const cc_word *b) {
    wide product = PER_ISA(multiply_wide)(AT(a, 0), AT(b, 0));
    sum->even ^= product.even;
    sum->odd ^= product.odd;
}

TARGET static cc_word PER_ISA(dot)(const cc_word *a, const cc_word *b, size_t size) {
    wide sum = {{0}, {0}};
    size_t i = 0;
    for (; i + LANES <= size; i += LANES) PER_ISA(accumulate)(&sum, a + i, b + i);
    vec lanes = PER_ISA(reduce)(sum);
    cc_word total = 0;
    for (int lane = 0; lane < LANES; lane++) total ^= lanes[lane];
    for (; i < size; i++) total ^= PER_ISA(scale_word)(a[i], b[i]);
    return total;
}

TARGET static void PER_ISA(add_products)(cc_word *out, const cc_word *left, const cc_word *right,
                                         const cc_pair *pairs, size_t pair_count, size_t width) {
    enum { TILE = 4 }; /* Vectors in flight, to share each pair's loads and hide latency. */
    size_t i = 0;
    for (; i + TILE * LANES <= width; i += TILE * LANES) {
        wide sums[TILE] = {{{0}, {0}}};
        for (size_t p = 0; p < pair_count; p++) {
            const cc_word *a = left + pairs[p].left + i, *b = right + pairs[p].right + i;
#pragma GCC unroll 4
            for (int t = 0; t < TILE; t++)
                PER_ISA(accumulate)(&sums[t], a + t * LANES, b + t * LANES);
        }
#pragma GCC unroll 4
        for (int t = 0; t < TILE; t++) AT(out, i + t * LANES) ^= PER_ISA(reduce)(sums[t]);
    }
    for (; i < width; i += LANES) {
        wide sum = {{0}, {0}};
        for (size_t p = 0; p < pair_count; p++)
            PER_ISA(accumulate)(&sum, left + pairs[p].left + i, right + pairs[p].right + i);
        AT(out, i) ^= PER_ISA(reduce)(sum);
    }
}

/* `count` vectors of one run of a network. It is always inlined, so the loops over them unroll. */
INLINE void PER_ISA(sum_runs)(cc_word *out, const cc_word *in, const uint32_t *inputs, cc_word bits,
                              cc_word factor, bool add, int count) {
    vec sums[4] = {{0}};
    for (; bits; bits &= bits - 1)
#pragma GCC unroll 4
        for (int t = 0; t < count; t++)
            sums[t] ^= AT(in + inputs[__builtin_ctzll(bits)], t * LANES);
#pragma GCC unroll 4
    for (int t = 0; t < count; t++) {
        if (factor != 1) sums[t] = PER_ISA(scale_vec)(sums[t], factor);
        if (add) sums[t] ^= AT(out, t * LANES);
        AT(out, t * LANES) = sums[t];
    }
}

TARGET static void PER_ISA(run_network)(cc_word *out, const cc_word *in, const cc_network *network,
                                        cc_word factor, bool add) {
    const size_t run = network->run;
    const uint32_t *inputs = network->inputs;
    for (size_t slab = 0; slab < network->slab_count; slab++)
        for (size_t j = 0; j < network->output_count; j++) {
            const cc_word bits = network->sums[j], *from = in + network->input_slabs[slab];
            cc_word *to = out + network->output_slabs[slab] + network->outputs[j];
            if (add && !bits) continue;
            size_t i = 0;
            for (; i + 4 * LANES <= run; i += 4 * LANES)
                PER_ISA(sum_runs)(to + i, from + i, inputs, bits, factor, add, 4);
            for (; i + LANES <= run; i += LANES)
                PER_ISA(sum_runs)(to + i, from + i, inputs, bits, factor, add, 1);
            for (; i < run; i++) {
                cc_word sum = 0;
                for (cc_word rest = bits; rest; rest &= rest - 1)
                    sum ^= from[inputs[__builtin_ctzll(rest)] + i];
                to[i] = (add ? to[i] : 0) ^ PER_ISA(scale_word)(sum, factor);
            }
        }
}

static const cc_field PER_ISA(field)[1] = {{PER_ISA(add_scaled), PER_ISA(set_scaled), PER_ISA(dot),
                                            PER_ISA(add_products), PER_ISA(run_network)}};

#undef AT
