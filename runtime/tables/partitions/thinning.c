/* After Bodlaender, Cygan, Kratsch and Nederlof. Each partition is a polynomial over GF(2), with a
 * variable for each place, and whether a completion fits it is a linear function of that. So if it
 * is a sum of cheaper ones, any completion that fits it fits one of those.
 *
 * The polynomial has a factor for each component, except that of its subgraph's first place. It is
 * 1 plus the product of the component's variables, which stands for the two sides of a cut. In an
 * acyclic subgraph it is their sum, which stands for the choice of a root. */
#include "tables/partitions/thinning.h"

#include <math.h>
#include <string.h>

/* Beyond this, elimination would take longer than it could save. */
enum { MOST_VARIABLES = 14 };

typedef struct {
    uint32_t cut, rooted; /* The places of the two kinds. */
    uint32_t variables[CC_PLACES];
    int cut_count, rooted_count; /* Of variables. */
} ring;

/* A place that is alone in all entries tells none apart. */
static ring ring_of(cc_places places, const cc_partial *entries, size_t count) {
    const uint32_t all = places.connected | places.acyclic;
    uint32_t linked = 0;
    for (size_t i = 0; i < count && linked != all; i++)
        CC_EACH_BIT(all, place) {
            const unsigned lowest = cc_component_at(entries[i].key, (int)place) - 1;
            linked |= lowest == place ? 0 : 1u << place | 1u << lowest;
        }
    ring self = {linked & ~places.acyclic, linked & places.acyclic};
    CC_EACH_BIT(self.cut &(self.cut - 1), place) self.variables[place] = 1u << self.cut_count++;
    CC_EACH_BIT(self.rooted &(self.rooted - 1), place)
        self.variables[place] = 1u << (self.cut_count + self.rooted_count++);
    return self;
}

/* The places that lead a component with a factor. `members` gets the variables of each. */
static uint32_t factors_of(const ring *in, cc_key_bits key, uint32_t *members) {
    uint32_t leaders = 0;
    for (uint32_t place = 0, rest = in->cut | in->rooted; rest; place++, rest >>= 1, key >>= 5) {
        if (!(rest & 1)) continue;
        const int lowest = (int)(key & 31) - 1;
        members[place] = 0;
        members[lowest] |= in->variables[place], leaders |= 1u << lowest;
    }
    return leaders & ((in->cut & (in->cut - 1)) | (in->rooted & (in->rooted - 1)));
}

static size_t expand(const ring *in, cc_key_bits key, uint32_t *monomials) {
    uint32_t members[CC_PLACES];
    size_t count = 1;
    monomials[0] = 0;
    CC_EACH_BIT(factors_of(in, key, members), leader) {
        const bool is_cut = in->cut >> leader & 1;
        const uint32_t first = is_cut ? 0 : in->variables[leader];
        size_t end = count;
        for (uint32_t rest = members[leader] ^ first, term; rest; rest ^= term) {
            term = is_cut ? rest : rest & -rest;
            for (size_t i = 0; i < count; i++) monomials[end++] = monomials[i] | term;
        }
        for (size_t i = 0; i < count; i++) monomials[i] |= first;
        count = end;
    }
    return count;
}

/* `residues` has each monomial modulo the entries that are kept, so that few sums reduce one. */
static inline __attribute__((always_inline)) double
keep_a_basis(cc_thinner *self, const ring *in, const cc_partial *entries, const uint32_t *next,
             const uint32_t *end, size_t dimension, size_t words, bool *is_dropped) {
    const size_t all = (size_t)1 << (in->cut_count + in->rooted_count);
    CC_RESERVE(self->heap, self->residues, (dimension + 1) * words);
    CC_RESERVE(self->heap, self->columns, all);
    CC_RESERVE(self->heap, self->monomials, all);
    uint32_t *columns = memset(self->columns.items, 0, all * sizeof *columns), used = 0;
    uint64_t *row = self->residues.items; /* Columns count from 1. */
    size_t rank = 0, steps = all / 8;
    for (; next < end && rank < dimension; next++) {
        const size_t count = expand(in, entries[*next].key, self->monomials.items);
        memset(row, 0, words * sizeof *row);
        for (size_t i = 0; i < count; i++) {
            uint32_t *column = columns + self->monomials.items[i];
            if (!*column) {
                uint64_t *fresh = memset(row + (used + 1) * words, 0, words * sizeof *row);
                fresh[used / 64] = (uint64_t)1 << used % 64, *column = ++used;
            }
            for (size_t w = 0; w < words; w++) row[w] ^= row[*column * words + w];
        }
        size_t word = 0;
        while (word < words && !row[word]) word++;
        steps += 40 + count * (words + 2);
        if ((is_dropped[*next] = word == words)) continue;
        const int pivot = __builtin_ctzll(row[word]);
        for (uint64_t *other = row + words; other <= row + used * words; other += words) {
            const uint64_t has_pivot = -(other[word] >> pivot & 1);
            if (words > 4 && !has_pivot) continue; /* On short rows a branch would cost more. */
            for (size_t w = word; w < words; w++) other[w] ^= row[w] & has_pivot;
        }
        rank++, steps += used * (2 + words / 4);
        cc_poll(self->heap);
    }
    for (; next < end; next++) is_dropped[*next] = true;
    return (double)steps;
}

static bool comes_before(const cc_candidate *x, const cc_candidate *y) {
    return x->kind == y->kind ? x->cost < y->cost : x->kind < y->kind;
}

/* A merge sort, which is three times as fast here as qsort. */
static const uint32_t *sorted(cc_thinner *self, size_t count) {
    CC_RESERVE(self->heap, self->order, 2 * count);
    const cc_candidate *items = self->candidates.items;
    uint32_t *from = self->order.items, *to = from + count;
    for (uint32_t i = 0; i < count; i++) from[i] = i;
    for (size_t run = 1; run < count; run *= 2) {
        for (size_t next = 0; next < count;) {
            const size_t middle = CC_MIN(next + run, count), end = CC_MIN(middle + run, count);
            size_t i = next, j = middle;
            while (i < middle && j < end) {
                const bool is_second = comes_before(items + from[j], items + from[i]);
                to[next++] = from[is_second ? j : i], j += is_second, i += !is_second;
            }
            while (i < middle) to[next++] = from[i++];
            while (j < end) to[next++] = from[j++];
        }
        uint32_t *const spare = from;
        from = to, to = spare;
    }
    return from;
}

double cc_thin(cc_thinner *self, double share, cc_places places, const cc_partial *entries,
               size_t count, bool *is_dropped) {
    if (count < 3 || !(places.connected | places.acyclic)) return 0;
    const ring in = ring_of(places, entries, count);
    const int variables = in.cut_count + in.rooted_count;
    if (variables > MOST_VARIABLES || (double)count <= share * (1 << variables)) return 0;

    /* A kind is the counters, and the degree in the rooted variables. */
    CC_RESERVE(self->heap, self->candidates, count);
    cc_candidate *all = self->candidates.items;
    const uint32_t leading = in.rooted & (in.rooted - 1);
    for (size_t i = 0; i < count; i++) {
        cc_key_bits rest = entries[i].key;
        unsigned degree = 0;
        for (int place = 0; leading >> place; place++, rest >>= 5)
            degree += leading >> place & ((int)(rest & 31) == place + 1);
        all[i] = (cc_candidate){(entries[i].key & self->counters) | degree, entries[i].cost};
    }
    const uint32_t *first = sorted(self, count), *const last = first + count;
    double work = 60.0 * count;
    for (const uint32_t *end = first; first < last; first = end) {
        while (end < last && all[*end].kind == all[*first].kind) end++;
        size_t dimension = (size_t)1 << in.cut_count;
        for (int i = 0; i < (int)(all[*first].kind & 31); i++)
            dimension = dimension * (in.rooted_count - i) / (i + 1);
        if ((size_t)(end - first) <= dimension * fmin(share, 1)) continue;
        work += dimension <= 64
                    ? keep_a_basis(self, &in, entries, first, end, dimension, 1, is_dropped)
                    : keep_a_basis(self, &in, entries, first, end, dimension, (dimension + 63) / 64,
                                   is_dropped);
    }
    for (size_t i = 0; i < count; i++) self->thinned += is_dropped[i];
    return work;
}
