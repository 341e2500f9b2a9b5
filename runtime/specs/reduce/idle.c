/* Remove an edge if neither end learns anything from it about the other's choice. What it brings
 * goes into their start states, and what it costs into the costs of one of them. */
#include <string.h>

#include "specs/reduce/reducer.h"

enum { UNSEEN = 0xff };

/* What an edge does at one end, by that end's choice. */
typedef struct {
    int32_t vertex;
    uint8_t states[CC_LOCAL_CHOICES], takes[CC_LOCAL_CHOICES];
    bool decides_taking;
} end;

/* False if the state is another than before. */
static bool note(end *self, int choice, int state, bool takes) {
    if (self->states[choice] == UNSEEN) self->states[choice] = state, self->takes[choice] = takes;
    self->decides_taking &= self->takes[choice] == takes;
    return self->states[choice] == state;
}

static bool is_idle(const cc_local_reducer *self, end *low, end *high, uint64_t *takes) {
    const cc_local_spec *spec = self->spec;
    CC_EACH_BIT(self->allowed[low->vertex], c) {
        CC_EACH_BIT(self->allowed[high->vertex], d) {
            int possible = 0;
            CC_EACH_OUTCOME(spec, c, d, outcome) {
                const int x =
                    spec->join[cc_starts_of(self->instance, low->vertex)[c]][outcome->own];
                const int y =
                    spec->join[cc_starts_of(self->instance, high->vertex)[d]][outcome->other];
                if (x == spec->dead || y == spec->dead) continue;
                if (!note(low, c, x, outcome->taken) || !note(high, d, y, outcome->taken))
                    return false;
                *takes |= (uint64_t)outcome->taken << (8 * c + d);
                possible++;
            }
            if (possible != 1) return false;
        }
    }
    return low->decides_taking || high->decides_taking;
}

static void absorb(cc_local_reducer *self, const end *own, int32_t edge, bool pays) {
    const int32_t v = own->vertex;
    uint8_t *starts = cc_starts_of(self->instance, v);
    bool has_changed = false;
    CC_EACH_BIT(self->allowed[v], c) {
        has_changed |= starts[c] != own->states[c];
        starts[c] = own->states[c];
        if (!pays || !self->out->edge_costs) continue;
        const cc_cost more =
            cc_load_cost(self->out->edge_costs + 4 * (size_t)edge + 2 * own->takes[c]);
        cc_store_cost(self->out->costs + 2 * ((size_t)v * self->spec->choice_count + c),
                      cc_local_cost(self, v, c) + more);
    }
    (has_changed ? cc_wake_around : cc_wake)(self, v);
}

void cc_remove_idle_edges(cc_local_reducer *self, int32_t v) {
    self->work += 20.0 * cc_arc_count(self, v);
    CC_EACH_ARC(self->arcs[v], arc) {
        end low = {CC_MIN(v, arc->to), .decides_taking = true}, high = low;
        high.vertex = CC_MAX(v, arc->to);
        memset(low.states, UNSEEN, sizeof low.states);
        memset(high.states, UNSEEN, sizeof high.states);
        uint64_t takes = 0;
        if (!is_idle(self, &low, &high, &takes)) continue;
        self->out->is_removed[arc->edge] = true;
        if (self->out->takes) self->out->takes[arc->edge] = takes;
        absorb(self, &low, arc->edge, low.decides_taking);
        absorb(self, &high, arc->edge, !low.decides_taking);
        self->out->idle++, self->changes++;
    }
}
