/* The reduction rules. Each keeps some lightest solution, and any solution of what is left is, with
 * the taken vertices and the followers, one of the original graph. docs/solver.md states them. */
#ifndef CC_FOREST_RULES_RULES_H
#define CC_FOREST_RULES_RULES_H

#include "forest/core.h"

/* In the order in which they run. The rule NAME is the function cc_rule_NAME, in NAME.c.
 * It starts from lists that are whole, and makes one pass. */
#define CC_EACH_RULE(RULE)                                                                         \
    RULE(chains)                                                                                   \
    RULE(domination)                                                                               \
    RULE(idle_edges)                                                                               \
    RULE(cuts)                                                                                     \
    RULE(heavy)                                                                                    \
    RULE(twins)                                                                                    \
    RULE(crowns)                                                                                   \
    RULE(crowded)

#define CC_DECLARE(name) void cc_rule_##name(cc_reducer *self);
CC_EACH_RULE(CC_DECLARE)
#undef CC_DECLARE

#define CC_NUMBER(name) CC_RULE_##name,
enum { CC_EACH_RULE(CC_NUMBER) CC_RULE_COUNT };
#undef CC_NUMBER

#define CC_USES(reducer, name) ((reducer)->rules >> CC_RULE_##name & 1)

/* A costly rule leaves a huge core alone if its first vertices have given next to nothing. */
static inline bool cc_goes_on(const cc_reducer *self, int32_t v) {
    enum { SAMPLE = 1 << 16, YIELD = 1000 };
    return v < self->core.size && (v != SAMPLE || self->changes > SAMPLE / YIELD);
}

/* The weight of some vertices without the heaviest. Two fixed ones make it at least CC_INFINITE. */
static inline cc_cost cc_all_but_one(const cc_reducer *self, const int32_t *vertices,
                                     int32_t count) {
    cc_cost total = 0, heaviest = 0;
    for (int32_t i = 0; i < count && total < CC_INFINITE; i++) {
        const cc_cost weight = cc_core_weight(self, vertices[i]);
        total += CC_MIN(weight, heaviest);
        heaviest = CC_MAX(weight, heaviest);
    }
    return total;
}

/* Follow up what the latest changes have done to vertices of low degree. */
void cc_drain(cc_reducer *self);

#endif
