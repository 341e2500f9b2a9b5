/* McKay's graph6 and sparse6. Each character holds six bits, the highest first. */
#include "formats/api.h"

typedef struct {
    const char *code;
    size_t next, end; /* In bits. */
    int32_t *ends;
    int64_t room, count;
} decoder;

static bool has_bits(const decoder *self, size_t count) {
    return self->end - self->next >= count;
}

static int64_t take_bits(decoder *self, int count) {
    int64_t value = 0;
    for (; count--; self->next++)
        value = value << 1 | ((self->code[self->next / 6] - '?') >> (5 - self->next % 6) & 1);
    return value;
}

static void add_edge(decoder *self, int64_t u, int64_t v) {
    if (self->count++ < self->room) *self->ends++ = (int32_t)u, *self->ends++ = (int32_t)v;
}

/* Each of up to two tildes announces a longer number. */
static int64_t take_size(decoder *self) {
    int tildes = 0;
    for (; tildes < 2 && has_bits(self, 6) && self->code[self->next / 6] == '~'; tildes++)
        self->next += 6;
    const int bits = tildes ? 18 * tildes : 6;
    return has_bits(self, bits) ? take_bits(self, bits) : -1;
}

/* The upper triangle, column by column. */
static bool take_matrix(decoder *self, int64_t size) {
    if ((size * (size - 1) / 2 + 5) / 6 * 6 != (int64_t)(self->end - self->next)) return false;
    for (int64_t v = 1; v < size; v++)
        for (int64_t u = 0; u < v; u++)
            if (take_bits(self, 1)) add_edge(self, u, v);
    return true;
}

/* A bit says whether to go on to the next vertex. A number then is a neighbour, or a jump ahead. */
static void take_list(decoder *self, int64_t size) {
    int bits = 0;
    while ((int64_t)1 << bits < size) bits++;
    for (int64_t v = 0; has_bits(self, 1 + bits);) {
        v += take_bits(self, 1);
        const int64_t u = take_bits(self, bits);
        if (u >= size || v >= size) return;
        if (u > v)
            v = u;
        else
            add_edge(self, u, v);
    }
}

int64_t cc_decode_graph6(const char *code, size_t length, int64_t *size, int32_t *ends,
                         int64_t room) {
    const bool is_sparse = length && *code == ':';
    decoder self = {code, 6 * is_sparse, 6 * length, ends, room};
    *size = -1;
    for (size_t i = is_sparse; i < length; i++)
        if (code[i] < '?' || code[i] > '~') return -1;
    if ((*size = take_size(&self)) < 0 || *size > INT32_MAX) return -1;
    if (is_sparse) take_list(&self, *size);
    return is_sparse || take_matrix(&self, *size) ? self.count : -1;
}
