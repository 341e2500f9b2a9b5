/* The rules for vertices of degree up to 2. Every other change can make them apply, so they work
 * from a queue and not in passes. */
#include "forest/rules/rules.h"

/* A vertex of degree two gives way to a neighbour that is no dearer. */
static void bypass(cc_reducer *self, int32_t v) {
    const int32_t h = cc_tidy(self, v), a = self->heads[h], b = self->heads[h + 1];
    if (a == b) {
        if (cc_no_dearer(self, a, v)) cc_take_vertex(self, a);
        return;
    }
    if (!cc_no_dearer(self, a, v) && !cc_no_dearer(self, b, v)) return;
    const int32_t at_a = self->mates[h], at_b = self->mates[h + 1];
    self->heads[at_a] = b;
    self->heads[at_b] = a;
    self->prices[at_a] = self->prices[at_b] = CC_MIN(self->prices[h], self->prices[h + 1]);
    self->mates[at_a] = at_b;
    self->mates[at_b] = at_a;
    self->ends[v] = self->starts[v];
    cc_remove_vertex(self, v);
    cc_enqueue(self, a);
    cc_enqueue(self, b);
}

/* The commonest case of domination, which is cheap enough to follow at once. */
static void take_doubled_neighbour(cc_reducer *self, int32_t v) {
    const int32_t *heads = self->heads + cc_tidy(self, v);
    const int32_t u = heads[0] == heads[1] || heads[0] == heads[2] ? heads[0]
                      : heads[1] == heads[2]                       ? heads[1]
                                                                   : -1;
    if (u >= 0 && cc_no_dearer(self, u, v)) cc_take_vertex(self, u);
}

void cc_drain(cc_reducer *self) {
    while (self->queued) {
        const int32_t v = self->queue[--self->queued];
        self->flags[v] &= ~CC_QUEUED;
        if (self->flags[v] & (CC_GONE | CC_STALE)) continue;
        if (self->degrees[v] < 2 && cc_may_leave(self, v))
            cc_remove_vertex(self, v);
        else if (self->degrees[v] == 2 && CC_USES(self, chains))
            bypass(self, v);
        else if (self->degrees[v] == 3 && CC_USES(self, domination))
            take_doubled_neighbour(self, v);
    }
}

void cc_rule_chains(cc_reducer *self) {
    cc_drain(self);
}
