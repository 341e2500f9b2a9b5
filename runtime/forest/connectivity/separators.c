/* Let a connected region be apart from the main component. If it holds a taken vertex, or makes a
 * cycle with its border, then some vertex of the border is taken. Otherwise one is if the region's
 * seed is.
 *
 * A region grows by the likeliest vertex of its border, until the border is too unlikely. */
#include "forest/connectivity/separators.h"

#include "forest/relaxation/scaling.h"

static const float UNLIKELY_SEED = 0.1f;

typedef struct {
    const cc_connectivity *connectivity;
    cc_relaxation *relaxation;
    int32_t *stamps, stamp; /* The stamp marks the border, and the next one the region. */
    int32_t *border, count; /* Original ids, without those that are kept. */
    bool is_hit;
} region;

static float chance_of(const region *self, int32_t v) {
    const int32_t place = self->connectivity->places[v];
    return place < 0 ? 1 : 1 - (float)cc_keep_chance(self->relaxation->odds + place);
}

static void absorb(region *self, int32_t v) {
    const cc_connectivity *connectivity = self->connectivity;
    self->stamps[v] = self->stamp + 1;
    self->is_hit |= connectivity->places[v] == CC_DETACHED;
    CC_EACH_NEIGHBOUR(connectivity->reducer->original, v, u) {
        self->is_hit |= self->stamps[*u] == self->stamp;
        if (self->stamps[*u] >= self->stamp) continue;
        self->stamps[*u] = self->stamp;
        if (!connectivity->kept[*u]) self->border[self->count++] = *u;
    }
}

static void add_row(region *self, int32_t seed) {
    const int32_t *places = self->connectivity->places;
    int32_t *members = self->relaxation->scratch[0], count = 0;
    if (!self->is_hit) members[count++] = places[seed];
    for (int32_t i = 0; i < self->count; i++) members[count++] = places[self->border[i]];
    if (cc_relax_add_row(self->relaxation, self->is_hit ? CC_PLAIN : CC_IMPLIED, members, count,
                         count - 1, 0))
        cc_enforce_latest(self->relaxation);
}

static void grow(region *self, int32_t seed) {
    const cc_connectivity *connectivity = self->connectivity;
    cc_heap *heap = connectivity->reducer->heap;
    const float violation = (float)CC_TUNED(heap, separator_violation);
    self->stamp += 2, self->count = 0, self->is_hit = false;
    absorb(self, seed);
    for (int growth = 0; growth < CC_TUNED(heap, separator_growth) && self->count &&
                         self->count < CC_TUNED(heap, separator_size);) {
        float total = 0, lasting = 0,
              highest = -1; /* A neighbour of the main component is never absorbed. */
        int32_t best = -1;
        for (int32_t i = 0; i < self->count; i++) {
            const float chance = chance_of(self, self->border[i]);
            total += chance;
            if (connectivity->may_join[self->border[i]])
                lasting += chance;
            else if (chance > highest)
                highest = chance, best = i;
        }
        cc_spend(heap, 30 + 5.0 * self->count);
        if (total < (self->is_hit ? 1 : chance_of(self, seed)) - violation) {
            add_row(self, seed);
            return;
        }
        if (best < 0 || lasting > 1 - violation) return;
        const int32_t v = self->border[best];
        self->border[best] = self->border[--self->count];
        growth += connectivity->places[v] >= 0;
        absorb(self, v);
    }
}

void cc_separate_from_main(cc_connectivity *connectivity, cc_relaxation *relaxation) {
    const cc_reducer *reducer = connectivity->reducer;
    const int32_t size = reducer->original->size;
    region self = {connectivity, relaxation, cc_fill(connectivity->sizes, size, 0), 0,
                   connectivity->descent.order};
    for (int32_t v = 0; v < size && reducer->taken_count; v++) {
        const bool leads = connectivity->places[v] == CC_DETACHED && connectivity->leaders[v] == v;
        if (leads || (connectivity->places[v] >= 0 && !connectivity->may_join[v] &&
                      chance_of(&self, v) > UNLIKELY_SEED))
            grow(&self, v);
    }
}
