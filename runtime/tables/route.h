/* What one job of a step does to a layer: a sequence of generated kernels. */
#ifndef CC_ROUTE_H
#define CC_ROUTE_H

#include "tables/star.h"
#include "tables/walk.h"

/* A job's path holds the class or choice of each instruction that has several, the first lowest. */
enum { CC_MAX_OPS = 128, CC_PATH_BITS = 32, CC_CHOICE_BITS = 3 };

typedef struct {
    const cc_map *map;
    cc_shape shape;
    const cc_word *factors;
    bool in_place;
} cc_call;

typedef struct {
    bool rearranges; /* Whether the layer must first be gathered into the step's working order. */
    cc_walk walk;
    cc_call calls[CC_MAX_OPS];
    int call_count;
    cc_word *buffers[2];
    bool fused; /* Whether `star` follows the calls, in place of the step's last instructions. */
    cc_star_call star;
} cc_route;

/* From a step's input to its working order, if it has `sources`. */
cc_walk cc_plan_arrangement(cc_worker *worker, const cc_node *node, cc_key source);

/* The route lives in the worker's job scratch. A fused one serves only cc_route_into. */
void cc_plan_route(cc_worker *worker, const cc_node *node, cc_key source, uint32_t path,
                   bool may_fuse, cc_route *route);

/* The map and its transpose. The result is in one of the route's buffers, or is `layer` itself. */
const cc_word *cc_route_push(const cc_run *run, const cc_route *route, const cc_word *layer);
const cc_word *cc_route_pull(const cc_run *run, const cc_route *route, const cc_word *layer);

/* Add factor · (the map of `layer`) to a draft's layer. */
void cc_route_into(const cc_worker *worker, const cc_route *route, const cc_word *layer,
                   cc_word factor, cc_layer *target);

#endif
