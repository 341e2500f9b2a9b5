/* A window as an instance of the same spec, for its dense kernels. */
#ifndef CC_SPECS_SEARCH_WINDOW_H
#define CC_SPECS_SEARCH_WINDOW_H

#include "specs/search/growth.h"

typedef struct {
    int32_t first, end; /* Its members. */
    uint64_t seed;      /* Of its noise. */
    cc_control control;
} cc_window;

/* Give the free members their cheapest choices under the noise, and their edges outcomes. It writes
 * nothing else, so all windows of one growth may be solved at once. */
void cc_solve_window(const cc_growth *growth, const cc_window_search *search, double heat,
                     cc_window *window);

#endif
