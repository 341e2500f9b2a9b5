/* From the optimum's cost to its vertices, which no table stores. */
#ifndef CC_DENSE_RECOVER_H
#define CC_DENSE_RECOVER_H

#include "tables/dense/engine.h"

/* Write the choices of a solution that has this cost at the root. */
void cc_dense_recover(cc_dense_run *run, cc_cost cost, double magnitude, uint8_t *choices);

#endif
