/* What the files of this folder share. A table is made in two phases: jobs.c lists on states alone
 * what goes into each group, and then entries.h makes the entries of each. */
#ifndef CC_PARTITIONS_ENGINE_H
#define CC_PARTITIONS_ENGINE_H

#include "tables/partitions/draft.h"
#include "tables/partitions/numbers.h"
#include "tables/partitions/pruner.h"
#include "tables/partitions/thinning.h"

/* What a group, or a pair of groups, adds to a group of the next table. */
typedef struct {
    cc_origin from;   /* As for entries. */
    uint32_t next;    /* The job before this one with the same target, from 1. */
    uint32_t opened;  /* The places that a step adds. */
    uint32_t parting; /* The places that go, but whose component must stay. */
    uint64_t links;   /* Two bits for each of a step's instructions. */
} cc_group_job;

/* A solution that is on its way back. */
typedef struct {
    int64_t next;     /* Another one that passes the same entry, or -1. */
    double remaining; /* The share of its entry's solutions that it still lets pass. */
    uint32_t entry;
    cc_origin origin;
} cc_drawing;

/* One thread's groups of the table in the making, in lists of the same order. */
typedef struct {
    cc_draft draft;
    CC_LIST(cc_origin) origins;
    CC_LIST(uint64_t) numbers;
    CC_LIST(bool) is_dropped;
    CC_LIST(int64_t) firsts; /* On the way back: by entry, the first of its drawings. */
    cc_thinner thinner;
    double work;
    char apart[64]; /* From the next thread's, in the cache. */
} cc_group_maker;

/* A group in the making. */
typedef struct {
    cc_group group;
    uint32_t last_job, maker;
    size_t arrivals;
} cc_target;

typedef struct {
    cc_heap *heap;
    const cc_partition_problem *problem;
    const cc_linking *spec;
    cc_inquiry *inquiry;
    const cc_pruner *pruner;
    cc_bag_nodes nodes;

    int state_bits, second_place;
    uint64_t partners[64]; /* By state, those that it can be joined with. */
    /* The counters that each choice adds to. With the bias added, one that is too high reaches its
     * guard bit. */
    cc_key_bits counted[8], counters, bias, guards;
    bool is_narrow;

    /* Of the table in the making. */
    cc_bag_node *at;
    const cc_partition_table *left, *right;
    cc_cost limit;
    size_t room; /* For each number, or 0 if nothing is counted. */
    bool is_pruned;
    cc_draft states; /* Those of the targets, as keys. */
    CC_LIST(cc_target) targets;
    CC_LIST(cc_group_job) jobs;
    double arrivals;
    cc_group_maker *makers;
    cc_drawing *drawings; /* NULL until the way back. */
} cc_partition_engine;

static inline cc_places cc_places_at(const cc_partition_engine *self, int slot,
                                     unsigned subgraphs) {
    return (cc_places){(subgraphs & CC_CONNECTED) << slot,
                       subgraphs / CC_ACYCLIC << (slot + self->second_place)};
}

static inline cc_number cc_number_in(const cc_partition_table *table, size_t entry) {
    static const uint64_t ONE = 1;
    return table ? (cc_number){table->numbers + entry * table->length, table->length}
                 : (cc_number){&ONE, 1};
}

static inline void cc_turn_to(cc_partition_engine *self, cc_bag_node *at) {
    self->at = at;
    self->left = at->left < 0 ? NULL : self->nodes.items[at->left].table;
    self->right = at->right < 0 ? NULL : self->nodes.items[at->right].table;
}

#endif
