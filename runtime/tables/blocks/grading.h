/* Unions that skip two terms in three. If the spec has a grading (see codegen/derive/grading.py),
 * the entries in which one shared position has its second state follow from all the others. So the
 * product omits that state at one position, and those entries are filled in afterwards. */
#ifndef CC_GRADING_H
#define CC_GRADING_H

#include "tables/blocks/engine.h"

/* The slot whose second state is omitted in the block `key` of a union, or -1 if it is computed in
 * full. */
int cc_omitted_slot(const cc_run *run, const cc_layout *layout, uint64_t shared, cc_key key);

/* Fill in the omitted entries of the block that the worker is building. */
void cc_complete_graded(cc_worker *worker, const cc_layout *layout, cc_key key, int omitted);

#endif
