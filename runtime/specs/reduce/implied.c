/* Drop a vertex's demand if it follows from that of a vertex nearby.
 *
 * A *helper* of a vertex is a choice, its own or a neighbour's, that can bring it nearer to being
 * accepted. Every solution makes one of them. If each helper of v alone sates u, then u is sated.
 */
#include "specs/reduce/reducer.h"

static uint8_t unsated_choices(const cc_local_reducer *self, int32_t v) {
    uint8_t choices = 0;
    CC_EACH_BIT(self->allowed[v], c)
    choices |= !self->spec->is_sated[cc_starts_of(self->instance, v)[c]] << c;
    return choices;
}

/* List the helpers by vertex, and return for how many vertices. */
static int32_t list_helpers(cc_local_reducer *self, int32_t v) {
    const cc_local_spec *spec = self->spec;
    const uint8_t *starts = cc_starts_of(self->instance, v);
    uint8_t accepted = 0;
    CC_EACH_BIT(self->allowed[v], c) accepted |= spec->accepts[starts[c]] << c;
    if (accepted == self->allowed[v]) return 0;
    self->vertices[0] = v, self->masks[0] = accepted;
    int32_t count = !!accepted;
    CC_EACH_ARC(self->arcs[v], arc) {
        uint8_t helpers = 0;
        CC_EACH_BIT(self->allowed[v] & ~accepted, c) {
            CC_EACH_BIT(self->allowed[arc->to], d) {
                CC_EACH_OUTCOME(spec, c, d, outcome) {
                    const int state = spec->join[starts[c]][outcome->own];
                    helpers |= (state != starts[c] && state != spec->dead) << d;
                }
            }
        }
        self->vertices[count] = arc->to, self->masks[count] = helpers;
        count += !!helpers;
    }
    return count;
}

static bool sates(cc_local_reducer *self, int32_t helper, uint8_t choices, int32_t u,
                  uint8_t unsated) {
    const cc_local_spec *spec = self->spec;
    if (helper == u) return !(choices & unsated);
    if (!cc_are_adjacent(self, helper, u)) return false;
    CC_EACH_BIT(unsated, c) {
        const int start = cc_starts_of(self->instance, u)[c];
        CC_EACH_BIT(choices, d) {
            CC_EACH_OUTCOME(spec, c, d, outcome) {
                if (spec->join[start][outcome->own] != spec->tops[start]) return false;
            }
        }
    }
    return true;
}

static void try_vertex(cc_local_reducer *self, int32_t count, int32_t u) {
    const uint8_t unsated = unsated_choices(self, u);
    uint8_t *starts = cc_starts_of(self->instance, u);
    self->work += 10;
    if (!unsated || cc_arc_count(self, u) + 1 < count) return;
    CC_EACH_BIT(unsated, c) {
        if (self->spec->tops[starts[c]] == self->spec->dead) return;
    }
    for (int32_t i = 0; i < count; i++)
        if (!sates(self, self->vertices[i], self->masks[i], u, unsated)) return;
    CC_EACH_BIT(unsated, c) starts[c] = self->spec->tops[starts[c]];
    self->out->implied++;
    cc_wake_around(self, u);
}

void cc_drop_implied_demands(cc_local_reducer *self, int32_t v) {
    const int32_t count = list_helpers(self, v);
    if (!count) return;
    int32_t pivot = self->vertices[0];
    for (int32_t i = 1; i < count; i++)
        if (cc_arc_count(self, self->vertices[i]) < cc_arc_count(self, pivot))
            pivot = self->vertices[i];
    const double end = self->work + CC_TUNED(self->heap, rule_vertex_work);
    if (pivot != v) try_vertex(self, count, pivot);
    CC_EACH_LIVE_ARC(self, pivot, arc) {
        if (self->work > end) break;
        if (arc->to != v) try_vertex(self, count, arc->to);
    }
}
