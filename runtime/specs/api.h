/* What Python may ask about a spec that never cancels: to reduce an instance, and to search it. */
#ifndef CC_SPECS_API_H
#define CC_SPECS_API_H

#include "tables/api.h"

/* ---- The spec, as codegen/derive/local.py describes it ---- */

enum { CC_LOCAL_STATES = 65, CC_LOCAL_CHOICES = 8, CC_LOCAL_OUTCOMES = 8, CC_POWERS = 128 };

typedef struct {
    uint8_t own, other;
    bool taken;
} cc_outcome;

typedef struct {
    int dead, choice_count, letter_count, most_outcomes;
    bool is_plain;
    uint8_t join[CC_LOCAL_STATES][CC_LOCAL_STATES];
    bool as_good[CC_LOCAL_STATES][CC_LOCAL_STATES];
    bool accepts[CC_LOCAL_STATES], is_sated[CC_LOCAL_STATES], is_settled[CC_LOCAL_STATES];
    uint8_t tops[CC_LOCAL_STATES];
    /* By state, its number among the letters, or their count if it is none. */
    uint8_t letters[CC_LOCAL_STATES];
    /* By letter, the join of so many copies of it. The second half of a row is periodic. */
    uint8_t powers[CC_LOCAL_STATES][CC_POWERS], periods[CC_LOCAL_STATES];
    /* By the choices of the two ends. */
    uint8_t outcome_counts[CC_LOCAL_CHOICES][CC_LOCAL_CHOICES];
    cc_outcome outcomes[CC_LOCAL_CHOICES][CC_LOCAL_CHOICES][CC_LOCAL_OUTCOMES];
} cc_local_spec;

typedef struct {
    const cc_local_spec *spec;
    int32_t size, edge_count;
    const int32_t *ends; /* Two for each edge, the lower first. The edges are sorted. */
    uint8_t *allowed;    /* By vertex, a bit for each choice. */
    uint8_t *starts;     /* [vertex][choice] */
} cc_local_instance;

/* ---- Reductions ---- */

typedef struct {
    bool keeps_count;           /* Whether every solution must stay. */
    uint64_t *costs;            /* In and out: [vertex][choice], in two words each. */
    const uint64_t *edge_costs; /* [edge][spared, taken], or NULL. */

    bool *is_removed; /* By edge. It comes in zeroed. */
    /* If a removed edge may be taken: bit 8c + d says whether it is, under the choices c and d. */
    uint64_t *takes;
    bool is_infeasible;
    size_t impossible, idle, implied, replaceable; /* How often each rule applied. */
} cc_local_reduction;

/* It changes the instance's allowed choices and start states. */
cc_status cc_reduce_locally(cc_control *control, const cc_local_instance *instance,
                            cc_local_reduction *reduction);

/* ---- Local search ---- */

/* Costs are rounded, so whoever takes a solution from here must weigh it again. */
typedef struct {
    cc_local_instance instance;
    const double *costs, *edge_costs; /* As above. */
    uint8_t *choices;
    uint8_t *outcomes; /* By edge, its number in the cell of its lower end's choice. */
} cc_assigned;

/* Give the choice `fallback` to vertices until the assignment is valid. Its edges must do nothing.
 */
cc_status cc_mend(cc_control *control, const cc_assigned *assigned, int fallback);

typedef struct {
    double work;
    /* The scale of the random noise on the costs, which falls from the first to the second. */
    double hottest, coldest;
    uint64_t seed;
    /* The largest scope of a window's tables, and its vertices. At width 0 it is one vertex. */
    int width, size;
    /* Otherwise: the spec's part of a problem, and its kernels for 32 bits with start states. */
    const cc_dense_problem *tables;
    const cc_dense_kernels *const *kernels;
} cc_window_search;

/* The assignment must be valid, and stays so even if the run is cut short. */
cc_status cc_search_windows(cc_control *control, const cc_assigned *assigned,
                            cc_window_search *search);

/* ---- Local search under constraints ---- */

typedef struct {
    const cc_linking *spec;
    int32_t size, edge_count, choice_count;
    const int32_t *ends;
    const uint8_t *allowed;
    const double *costs, *edge_costs; /* As above. */
    const cc_quota *quotas;
    int quota_count;
    /* In and out: a valid choice for each vertex, and then, if edges have costs, whether each is
     * taken. It stays valid even if the run is cut short. */
    uint8_t *choices;

    double work, window_work; /* In all, and about what one window should take. */
    double hottest, coldest;
    uint64_t seed;
} cc_linked_search;

cc_status cc_search_linked(cc_control *control, const cc_linked_search *search);

/* Kruskal's algorithm, on edges in the order of preference. `is_spare` comes in with the vertices
 * that may go, and keeps those that do when such leaves are removed again and again. */
cc_status cc_span_forest(cc_control *control, int32_t size, const int32_t *ends, size_t count,
                         bool *is_taken, bool *is_spare);

#endif
