/* After Bodlaender, Cygan, Kratsch and Nederlof. Each partition is a polynomial over GF(2), with a
 * variable for each place, and whether a completion fits it is a linear function of that. So if it
 * is a sum of cheaper ones, any completion that fits it fits one of those.
 *
 * The polynomial has a factor for each component, except that of its subgraph's first place. It is
 * 1 plus the product of the component's variables, which stands for the two sides of a cut. In an
 * acyclic subgraph it is their sum, which stands for the choice of a root. */
#include "tables/partitions/thinning.h"

#include <stdlib.h>
#include <string.h>

#include "base/tuning.h"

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
    CC_EACH_BIT(in->cut | in->rooted, place) {
        const int lowest = cc_component_at(key, (int)place) - 1;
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
static double keep_a_basis(cc_thinner *self, const ring *in, const cc_partial *entries,
                           const cc_candidate *next, const cc_candidate *end, size_t dimension,
                           bool *is_dropped) {
    const size_t words = (dimension + 63) / 64,
                 all = (size_t)1 << (in->cut_count + in->rooted_count);
    CC_RESERVE(self->heap, self->residues, (dimension + 1) * words);
    CC_RESERVE(self->heap, self->columns, all);
    CC_RESERVE(self->heap, self->monomials, all);
    uint32_t *columns = memset(self->columns.items, 0, all * sizeof *columns), used = 0;
    uint64_t *row = self->residues.items; /* Columns count from 1. */
    size_t rank = 0, steps = all / 8;
    for (; next < end && rank < dimension; next++) {
        const size_t count = expand(in, entries[next->entry].key, self->monomials.items);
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
        if ((is_dropped[next->entry] = word == words)) continue;
        const uint64_t pivot = row[word] & -row[word];
        for (uint64_t *other = row + words; other <= row + used * words; other += words)
            for (size_t w = other[word] & pivot ? word : words; w < words; w++) other[w] ^= row[w];
        rank++, steps += used * (2 + words / 4);
        cc_poll(self->heap);
    }
    for (; next < end; next++) is_dropped[next->entry] = true;
    return (double)steps;
}

static int by_kind_and_cost(const void *a, const void *b) {
    const cc_candidate *x = a, *y = b;
    if (x->kind != y->kind) return x->kind < y->kind ? -1 : 1;
    return x->cost != y->cost ? (x->cost < y->cost ? -1 : 1) : x->entry < y->entry ? -1 : 1;
}

double cc_thin(cc_thinner *self, cc_places places, const cc_partial *entries, size_t count,
               bool *is_dropped) {
    const double share = CC_TUNED(self->heap, thinning_share);
    if (count < 3 || !(places.connected | places.acyclic)) return 0;
    const ring in = ring_of(places, entries, count);
    const int variables = in.cut_count + in.rooted_count;
    if (variables > MOST_VARIABLES || (double)count <= share * (1 << variables)) return 0;

    /* A kind is the counters, and the degree in the rooted variables. */
    CC_RESERVE(self->heap, self->candidates, count);
    cc_candidate *first = self->candidates.items, *const last = first + count;
    for (uint32_t i = 0, members[CC_PLACES]; i < count; i++) {
        const int degree = cc_popcount(factors_of(&in, entries[i].key, members) & in.rooted);
        first[i] = (cc_candidate){(entries[i].key & self->counters) | degree, entries[i].cost, i};
    }
    qsort(first, count, sizeof *first, by_kind_and_cost);
    double work = 100.0 * count;
    for (cc_candidate *end = first; first < last; first = end) {
        while (end < last && end->kind == first->kind) end++;
        size_t dimension = (size_t)1 << in.cut_count;
        for (int i = 0; i < (int)(first->kind & 31); i++)
            dimension = dimension * (in.rooted_count - i) / (i + 1);
        if ((double)(end - first) > share * dimension)
            work += keep_a_basis(self, &in, entries, first, end, dimension, is_dropped);
    }
    for (size_t i = 0; i < count; i++) self->thinned += is_dropped[i];
    return work;
}
