/* Solving a window under constraints exactly, with tables of partitions. */
#ifndef CC_SPECS_CONSTRAINED_SOLVING_H
#define CC_SPECS_CONSTRAINED_SOLVING_H

#include "specs/constrained/window.h"

/* Its cheapest choices under noise replace the present ones. It takes all memory from `heap`. */
void cc_solve_linked_window(cc_heap *heap, cc_linked_window *window);

#endif
