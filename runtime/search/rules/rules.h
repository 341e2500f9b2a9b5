/* The reduction rules. Each keeps some lightest solution, and any solution of what is left is, with
 * the taken vertices, one of the original graph. docs/solver.md states them. */
#ifndef CC_SEARCH_RULES_RULES_H
#define CC_SEARCH_RULES_RULES_H

#include "search/core.h"

/* In the order in which they run. The rule NAME is the function cc_rule_NAME, in NAME.c. */
#define CC_EACH_RULE(RULE)                                                                         \
    RULE(chains, CC_AT_EVERY_NODE)                                                                 \
    RULE(domination, CC_AT_EVERY_NODE)                                                             \
    RULE(cuts, CC_AT_THE_ROOT)                                                                     \
    RULE(triangles, CC_AT_THE_ROOT)

typedef enum { CC_AT_THE_ROOT, CC_AT_EVERY_NODE } cc_rule_use;

#define CC_DECLARE(name, use) void cc_rule_##name(cc_reducer *self);
CC_EACH_RULE(CC_DECLARE)
#undef CC_DECLARE

#define CC_NUMBER(name, use) CC_RULE_##name,
enum { CC_EACH_RULE(CC_NUMBER) CC_RULE_COUNT };
#undef CC_NUMBER

#define CC_USES(reducer, name) ((reducer)->rules >> CC_RULE_##name & 1)

/* A round reads the whole graph, so on large ones it must remove a share of it to earn the next. */
enum { CC_ROUND_SHARE = 2000 };

/* Follow up what the latest changes have done to vertices of low degree. */
void cc_drain(cc_reducer *self);

#endif
