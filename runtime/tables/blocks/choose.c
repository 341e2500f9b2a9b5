/* Predictions for choose.h, from a summary of each table. To read the tables themselves would cost
 * as much as the union. */
#include "tables/blocks/choose.h"

#include <math.h>

static const double REBASE_WORK = 1.2; /* Per word and axis. */
enum { MAX_COSTS = 256 };

/* A table in brief, as if its positions were independent. That is exact for a full table. */
typedef struct {
    double blocks;
    double mass;   /* Layers, each counted by its size on the private positions. */
    double dense;  /* The same once the table is dense over the shared positions. */
    double *share; /* [slot][class]: the part of the mass that has this class. */
} profile;

static profile profile_of(cc_run *run, const cc_table *table, uint64_t shared) {
    const cc_view *states = run->algebra->states;
    const cc_axes *axes = &table->layout.axes;
    profile result = {(double)table->count, 0, 1,
                      CC_ZEROS(run->heap, double, CC_MAX_AXES * states->class_count)};
    cc_cost costs[MAX_COSTS];
    int cost_count = 0;
    for (const cc_block *block = table->blocks; block < table->blocks + table->count; block++) {
        double mass = block->layer_count;
        for (int i = 0; i < axes->count; i++)
            if (!(shared >> axes->slots[i] & 1))
                mass *= states->dims[cc_class(run, block->key, axes->slots[i])];
        for (int i = 0; i < axes->count; i++)
            result.share[axes->slots[i] * states->class_count +
                         cc_class(run, block->key, axes->slots[i])] += mass;
        result.mass += mass;
        for (size_t l = 0; l < block->layer_count && cost_count < MAX_COSTS; l++) {
            int seen = 0;
            while (seen < cost_count && costs[seen] != block->layers[l].cost) seen++;
            if (seen == cost_count) costs[cost_count++] = block->layers[l].cost;
        }
    }
    for (int i = 0; i < axes->count; i++) {
        double *share = result.share + axes->slots[i] * states->class_count, reachable = 0;
        for (int class = 0; class < states->class_count; class++) {
            reachable += share[class] ? states->dims[class] : 0;
            share[class] /= result.mass;
        }
        if (!(shared >> axes->slots[i] & 1)) result.dense *= reachable;
    }
    result.dense =
        CC_MIN(result.mass, result.dense * (cost_count < MAX_COSTS ? cost_count : INFINITY));
    return result;
}

static double direct_work(const cc_view *states, const profile sides[2], uint64_t shared) {
    const int classes = states->class_count;
    double jobs = sides[0].blocks * sides[1].blocks, terms = sides[0].mass * sides[1].mass;
    for (; shared; shared &= shared - 1) {
        const int row = __builtin_ctzll(shared) * classes;
        double meeting = 0, mean_terms = 0;
        for (int a = 0; a < classes; a++)
            for (int b = 0; b < classes; b++) {
                double share = sides[0].share[row + a] * sides[1].share[row + b];
                meeting += share * (states->pairings[a * classes + b].term_count > 0);
                mean_terms += share * states->pairings[a * classes + b].term_count;
            }
        jobs *= meeting;
        terms *= mean_terms;
    }
    return CC_JOB_WORK * jobs + CC_TERM_WORK * terms;
}

static double view_work(const cc_run *run, const cc_view *view, const profile sides[2], int k) {
    double terms = 0, ranked_base = 0;
    int levels = 0, rank = 1;
    for (int part = 0; part < view->class_count; part++) {
        const cc_pairing *pairing = view->pairings + part * (view->class_count + 1);
        terms += pairing->term_count;
        ranked_base += pairing->level_count ? view->dims[part] : pairing->term_count;
        levels = CC_MAX(levels, pairing->level_count);
        if (pairing->level_count) rank = CC_MAX(rank, pairing->levels->highest_rank);
    }
    double ranked = pow(ranked_base, k) * pow(2.0 * (rank * k + 1) * (k + 4), levels);
    double pairs = sides[0].dense * sides[1].dense;
    double layers = sides[0].dense + sides[1].dense + pairs;
    return pairs * CC_TERM_WORK * CC_MIN(pow(terms, k), ranked) +
           layers * (REBASE_WORK * k * pow(run->algebra->state_count, k) +
                     CC_JOB_WORK * pow(view->class_count, k));
}

const cc_view *cc_choose_view(cc_run *run, const cc_table *left, const cc_table *right,
                              uint64_t shared) {
    const cc_algebra *algebra = run->algebra;
    const cc_union_kernel kernel = run->problem->union_kernel;
    const cc_view *best = algebra->states;
    if (!shared || !left->count || !right->count || kernel == CC_DIRECT) return best;
    if (kernel != CC_AUTO) {
        const cc_view *forced = kernel == CC_LEVELS ? algebra->levels : algebra->split;
        return forced ? forced : best;
    }
    if (!algebra->split && !algebra->levels) return best;

    const profile sides[2] = {profile_of(run, left, shared), profile_of(run, right, shared)};
    const cc_view *views[2] = {algebra->split, algebra->levels};
    double least = direct_work(best, sides, shared);
    for (int i = 0; i < 2; i++) {
        double work = views[i] ? view_work(run, views[i], sides, cc_popcount(shared)) : least;
        if (work < least) {
            least = work;
            best = views[i];
        }
    }
    for (int i = 0; i < 2; i++) cc_free(run->heap, sides[i].share);
    return best;
}
