#ifndef CC_PROGRAM_H
#define CC_PROGRAM_H

#include "engine.h"

/* Turn the problem's instructions into run->nodes, in postorder: fuse local instructions into
 * steps, and lay out every table's axes. The program must be well formed. */
void cc_compile(cc_run *run);

#endif
