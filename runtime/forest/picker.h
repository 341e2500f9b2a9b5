/* Choosing the vertex to branch on, which decides the size of the search tree. */
#ifndef CC_PICKER_H
#define CC_PICKER_H

#include "forest/relaxation/relaxation.h"

/* One child of a node. `gap` is how far the node's bound was from closing it. */
typedef struct {
    int32_t id; /* In the original graph, or -1 for no decision. */
    bool takes;
    double gap;
} cc_decision;

typedef struct {
    const cc_heap *heap;
    /* On a grid-like graph the relaxation is no better than the degree bound. A bound then rises
     * only as kept vertices are contracted, so it pays to branch next to them. */
    bool grid_like;
    cc_gains *gains, *overall; /* The former by original id. */
} cc_picker;

/* Note the gap that was left after a decision: zero if its child was closed. */
void cc_picker_learn(cc_picker *self, cc_decision decision, double gap);

/* A vertex of the core that is not fixed. A reduced core has one, because it has a cycle. */
int32_t cc_pick(const cc_picker *self, const cc_relaxation *relaxation);

#endif
