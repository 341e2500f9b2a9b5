/* Changing the basis of some of a table's positions. */
#ifndef CC_REBASE_H
#define CC_REBASE_H

#include "tables/table.h"

/* The states as one single class, in which a block is dense over the positions concerned. */
typedef struct {
    cc_view view;
    uint8_t dim, members[CC_MAX_STATES];
    const uint8_t *member_lists[1];
} cc_whole;

const cc_view *cc_whole_view(cc_whole *whole, const cc_algebra *algebra);

/* The table with the positions in `slots` in the basis `view`. One of the two bases must be the
 * states or the whole view. If `slots` holds every position, the whole view gives a dense table. */
cc_table *cc_rebase(cc_run *run, const cc_table *table, uint64_t slots, const cc_view *view);

#endif
