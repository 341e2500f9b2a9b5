/* What branching needs where solutions must be connected. The core has lost the edges of taken
 * vertices, so this works on the original graph. The largest component of the taken vertices is
 * called the main component. */
#ifndef CC_CONNECTIVITY_H
#define CC_CONNECTIVITY_H

#include "graphs/biconnected.h"
#include "forest/core.h"

enum { CC_KEPT = -1, CC_DETACHED = -2, CC_MAIN = -3 };

/* Arrays are by original id. */
typedef struct {
    cc_reducer *reducer;
    int32_t *places; /* In the core for a free vertex, and otherwise one of the above. */
    bool *kept;
    bool *lonely;               /* Whether no neighbour is taken. */
    bool *may_join, *may_leave; /* Whether a rule may take the vertex, or keep it; see core.h. */
    int32_t *leaders, *sizes;
    cc_descent descent;
} cc_connectivity;

/* From now on the reducer's rules keep solutions connected. */
void cc_connectivity_init(cc_connectivity *self, cc_reducer *reducer);

/* Reduce, taking the vertices that all paths between two taken ones pass, and keeping those that no
 * path reaches. */
void cc_reduce_connected(cc_connectivity *self);

#endif
