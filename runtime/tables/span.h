#ifndef CC_SPAN_H
#define CC_SPAN_H

#include "tables/engine.h"

/* Drop the draft's layers that lie in the span of its cheaper ones. Whatever completes such a layer
 * to a solution completes a cheaper one too, so it holds no optimum. */
void cc_drop_spanned(cc_worker *worker);

#endif
