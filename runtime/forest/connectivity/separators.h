/* Rows of the relaxation that hold only for connected solutions. Without them its bound would be
 * that of the plain problem. */
#ifndef CC_SEPARATORS_H
#define CC_SEPARATORS_H

#include "forest/connectivity/connectivity.h"
#include "forest/relaxation/relaxation.h"

/* Add rows for the vertex sets that cut off a part of the solution from the main component. */
void cc_separate_from_main(cc_connectivity *connectivity, cc_relaxation *relaxation);

#endif
