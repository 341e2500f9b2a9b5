/* Growing windows, each with an elimination order of bounded width.
 *
 * A window's *members* are its free vertices, and those of their fixed neighbours that still need
 * something from them. The latest member is eliminated first. So a new one only adds to the scopes
 * of earlier ones, and is turned away if one of those would grow too large. */
#ifndef CC_SPECS_SEARCH_GROWTH_H
#define CC_SPECS_SEARCH_GROWTH_H

#include "specs/search/assignment.h"

enum { CC_WIDEST_WINDOW = 14 };

typedef struct {
    int32_t vertex;
    bool is_free;
    int32_t last_link; /* Of its edges to earlier members, or -1. */
    int scope_size;
    int32_t scope[CC_WIDEST_WINDOW];
} cc_member;

typedef struct {
    int32_t later, earlier, edge;
    int32_t previous; /* The link before this one that has the same later member, or -1. */
} cc_link;

/* Windows that have no edge between them, so that they can be solved side by side. */
typedef struct {
    cc_assignment *assignment;
    int width;
    CC_LIST(cc_member) members;
    CC_LIST(cc_link) links;
    int32_t *places; /* By vertex, its number among the members, or -1. */

    int32_t first; /* Member of the window that is growing. */
    CC_LIST(int32_t) queue, widened;
    int32_t *queued_in, window_count;
    double work;
} cc_growth;

cc_growth cc_growth_of(cc_assignment *assignment, int width);

/* Append the members of a window with up to `size` free vertices. What the edges of those bring is
 * taken out of their neighbours' counts. */
void cc_grow_window(cc_growth *self, int32_t centre, int32_t size);

/* Count all edges in again, with the members' new choices, and start over without members. */
void cc_close_windows(cc_growth *self);

#endif
