#ifndef CC_SEPARATORS_H
#define CC_SEPARATORS_H

#include "search/connectivity/connectivity.h"
#include "search/relaxation/relaxation.h"

/* Add rows for the vertex sets that cut off a part of the solution from the trunk. */
void cc_separate_from_trunk(cc_connectivity *connectivity, cc_relaxation *relaxation);

#endif
