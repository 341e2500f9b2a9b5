/* Drop a choice if changing it, together with that of at most one partner nearby, always gives a
 * solution that is no worse. For that, every vertex must end in a state that is as good as before.
 * The spec must be plain, so that the choices tell what each edge brings. */
#include "specs/reduce/reducer.h"

typedef struct {
    int32_t vertex;
    int from, to;
} change;

/* To a vertex with the choice c, from a neighbour with d. */
static int brought(const cc_local_spec *spec, int c, int d) {
    return spec->outcome_counts[c][d] ? spec->outcomes[c][d]->own : spec->dead;
}

/* Whether a vertex is no worse off after its own change and those of up to two neighbours. */
static bool is_no_worse(const cc_local_reducer *self, change own, const change *first,
                        const change *second) {
    const cc_local_spec *spec = self->spec;
    const uint8_t *starts = cc_starts_of(self->instance, own.vertex);
    int before = starts[own.from], after = starts[own.to];
    for (const change *other = first; other; other = other == first ? second : NULL) {
        before = spec->join[before][brought(spec, own.from, other->from)];
        after = spec->join[after][brought(spec, own.to, other->to)];
    }
    return spec->as_good[after][before];
}

/* The same for a vertex that keeps its choice, whichever that is. */
static bool is_unharmed(const cc_local_reducer *self, int32_t w, const change *first,
                        const change *second) {
    CC_EACH_BIT(self->allowed[w], f) {
        if (!is_no_worse(self, (change){w, f, f}, first, second)) return false;
    }
    return true;
}

static bool harms_none(const cc_local_spec *spec, change own) {
    for (int f = 0; f < spec->choice_count; f++)
        if (!spec->as_good[brought(spec, f, own.to)][brought(spec, f, own.from)]) return false;
    return true;
}

static cc_cost saving(const cc_local_reducer *self, change own) {
    return cc_local_cost(self, own.vertex, own.from) - cc_local_cost(self, own.vertex, own.to);
}

/* Whether the partner's change makes up for that of `own`, which alone harms so many vertices. */
static bool makes_up(cc_local_reducer *self, change own, int32_t harmed, change partner,
                     bool is_adjacent) {
    const cc_local_spec *spec = self->spec;
    const int32_t u = partner.vertex;
    if (is_adjacent && !spec->outcome_counts[own.from][partner.from]) return true;
    if (saving(self, own) + saving(self, partner) < 0 ||
        !is_no_worse(self, own, is_adjacent ? &partner : NULL, NULL) ||
        !is_no_worse(self, partner, is_adjacent ? &own : NULL, NULL))
        return false;
    for (const int32_t *w = self->vertices; w < self->vertices + harmed; w++)
        if (*w != u && !(cc_are_adjacent(self, *w, u) && is_unharmed(self, *w, &own, &partner)))
            return false;
    if (harms_none(spec, partner)) return true;
    CC_EACH_LIVE_ARC(self, u, arc) {
        self->work += 10;
        if (arc->to == own.vertex || is_unharmed(self, arc->to, &partner, NULL)) continue;
        if (!cc_are_adjacent(self, arc->to, own.vertex) ||
            !is_unharmed(self, arc->to, &own, &partner))
            return false;
    }
    return true;
}

/* Whether u has a choice to which it can always change. */
static bool is_partner(cc_local_reducer *self, change own, int32_t harmed, int32_t u) {
    if (u == own.vertex || self->has_parallel_edges[u]) return false;
    const bool is_adjacent = cc_are_adjacent(self, own.vertex, u);
    CC_EACH_BIT(self->allowed[u], to) {
        bool always = true;
        CC_EACH_BIT(self->allowed[u], from) {
            always = always && makes_up(self, own, harmed, (change){u, from, to}, is_adjacent);
        }
        if (always) return true;
    }
    return false;
}

/* A partner must be beside each vertex that is harmed, or be that vertex. */
static bool can_change(cc_local_reducer *self, change own) {
    int32_t harmed = 0, pivot = own.vertex;
    CC_EACH_ARC(self->arcs[own.vertex], arc) {
        if (is_unharmed(self, arc->to, &own, NULL)) continue;
        if (!harmed || cc_arc_count(self, arc->to) < cc_arc_count(self, pivot)) pivot = arc->to;
        self->vertices[harmed++] = arc->to;
    }
    self->work += 15.0 * cc_arc_count(self, own.vertex);
    const bool is_content = is_no_worse(self, own, NULL, NULL);
    if (!harmed && is_content && saving(self, own) >= 0) return true;
    if (is_partner(self, own, harmed, pivot)) return true;
    if (!is_content && cc_arc_count(self, own.vertex) < cc_arc_count(self, pivot))
        pivot = own.vertex;
    const double end = self->work + CC_TUNED(self->heap, rule_vertex_work);
    CC_EACH_LIVE_ARC(self, pivot, arc) {
        if (self->work > end) break;
        if (is_partner(self, own, harmed, arc->to)) return true;
    }
    return false;
}

void cc_drop_replaceable(cc_local_reducer *self, int32_t v) {
    if (self->has_parallel_edges[v]) return;
    CC_EACH_BIT(self->allowed[v], from) {
        CC_EACH_BIT(self->allowed[v] & ~(1 << from), to) {
            if (!can_change(self, (change){v, from, to})) continue;
            self->allowed[v] &= ~(1 << from);
            self->out->replaceable++;
            cc_wake_around(self, v);
            return;
        }
    }
}
