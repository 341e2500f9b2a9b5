/* A move keeps a taken vertex, and breaks the cycles that it closes as cheaply as can be. These run
 * along the paths from its neighbours to their roots, so that is a small dynamic program on a tree.
 */
#include "forest/heuristics/annealing.h"

#include <math.h>

#include "forest/heuristics/bonds.h"

/* In units of a vertex's own weight, and of a typical one. */
static const float NOISE = 0.05f, TIE = 1e-7f;
static const float HEATING = 1.12f;
enum { LONGEST_WALK = 8, ROOT = -1, TAKEN = -2, BATCH = 256, DRAWS = 1 << 10 };

typedef struct {
    int32_t parent;
    uint32_t visit; /* Less the annealer's `base`, its place among the visits, if it has one. */
} vertex;

/* A vertex on the paths. A subtree is open if a path leads from its top to a neighbour. */
typedef struct {
    int32_t vertex, above;
    int32_t edges;  /* To the vertex that is to be kept. */
    int32_t opened; /* The child that gains most from staying open, or -1. */
    double closed, free,
        gain; /* Sums over the children, if all are closed or all do as they like. */
    bool cut_if_closed, cut_if_open, may_open, is_cut, forks;
} visit;

typedef struct {
    const cc_graph *graph;
    const float *weights; /* In typical ones. A frozen vertex has an infinite one. */
    uint8_t *best;
    double least;
    vertex *at;
    visit *visits;
    uint32_t base;
    int32_t *taken, taken_count, *starts, *cuts;
    cc_bonds *bonds; /* NULL unless the taken vertices must stay connected. */
    double weight, work, climbed;
    float draws[DRAWS];
    float lightest, most_forks;
    uint64_t random;
} annealer;

/* Walk up from each kept neighbour, until a root or an earlier path. Returns the number of paths,
 * or -1 if they fork more often than `allowed`. */
static int32_t trace_paths(annealer *self, int32_t v, float allowed) {
    vertex *at = self->at;
    visit *visits = self->visits;
    const uint32_t base = self->base;
    uint32_t count = 0;
    int32_t paths = 0, read = 0;
    CC_EACH_NEIGHBOUR(self->graph, v, u) {
        read++;
        if (at[*u].parent == TAKEN) continue;
        const uint32_t first = count;
        int32_t x = *u;
        for (; x >= 0 && at[x].visit - base >= first; x = at[x].parent) {
            at[x].visit = base + count;
            visits[count] = (visit){.vertex = x, .above = count + 1, .opened = -1};
            count++;
        }
        if (count > first) {
            visits[count - 1].above = x < 0 ? -1 : (int32_t)(at[x].visit - base);
            self->starts[paths++] = first;
        }
        visits[at[*u].visit - base].edges++;
        if (x < 0 || visits[at[x].visit - base].forks) continue;
        visits[at[x].visit - base].forks = true;
        if (--allowed < 0) break;
    }
    self->starts[paths] = count;
    self->base += count;
    self->work += 25 + 3 * read + 5 * count;
    return allowed < 0 ? -1 : paths;
}

/* The least weight that separates the neighbours, from the leaves up. Noise breaks ties. */
static float price_cuts(annealer *self, int32_t paths) {
    const uint32_t salt = (uint32_t)cc_random(&self->random) | 1;
    float total = 0;
    for (int32_t path = paths; path--;)
        for (int32_t i = self->starts[path]; i < self->starts[path + 1]; i++) {
            visit *own = self->visits + i;
            const float noise =
                1 + (float)((own->vertex + 1) * salt >> 16) * (float)(NOISE / 65536);
            const bool apart = self->bonds && self->bonds->touching[own->vertex] == own->edges;
            const double cut = apart ? INFINITY : self->weights[own->vertex] * noise + own->free;
            const double closed = own->edges ? INFINITY : own->closed;
            const double open =
                own->edges > 1 ? INFINITY : own->closed - (own->edges ? 0 : own->gain);
            own->cut_if_closed = cut < closed, own->cut_if_open = cut < open;
            const double if_closed = CC_MIN(CC_MIN(cut, closed), 1e6f), if_open = CC_MIN(cut, open);
            if (own->above < 0) {
                total += if_open;
                continue;
            }
            visit *above = self->visits + own->above;
            above->closed += if_closed, above->free += if_open;
            if (if_closed - if_open > above->gain)
                above->gain = if_closed - if_open, above->opened = i;
        }
    self->work += 5 * self->starts[paths];
    return total;
}

/* From the roots down, list the vertices that this cost stands for. */
static int32_t choose_cuts(annealer *self, int32_t paths) {
    int32_t count = 0;
    for (int32_t path = 0; path < paths; path++)
        for (int32_t i = self->starts[path + 1]; i-- > self->starts[path];) {
            visit *own = self->visits + i;
            const visit *above = self->visits + CC_MAX(own->above, 0);
            own->may_open = own->above < 0 || above->is_cut ||
                            (above->may_open && !above->edges && above->opened == i);
            own->is_cut = own->may_open ? own->cut_if_open : own->cut_if_closed;
            if (own->is_cut) self->cuts[count++] = own->vertex;
        }
    self->work += 4 * self->starts[paths];
    return count;
}

static void take(annealer *self, int32_t v) {
    self->at[self->taken[self->taken_count++] = v].parent = TAKEN;
    self->weight += self->weights[v];
    if (self->bonds) cc_bonds_set(self->bonds, v, true);
    CC_EACH_NEIGHBOUR(self->graph, v, u)
        if (self->at[*u].parent == v) self->at[*u].parent = ROOT;
    self->work += 3 * cc_degree(self->graph, v);
}

/* Hang v from one of its neighbours, and the others' trees from v. */
static void keep(annealer *self, int32_t v) {
    vertex *at = self->at;
    int32_t parent = ROOT;
    CC_EACH_NEIGHBOUR(self->graph, v, u) {
        if (at[*u].parent == TAKEN) continue;
        for (int32_t x = *u, below = v, next; parent != ROOT && x != ROOT; below = x, x = next)
            next = at[x].parent, at[x].parent = below;
        if (parent == ROOT) parent = *u;
    }
    at[v].parent = parent;
    self->weight -= self->weights[v];
    if (self->bonds) cc_bonds_set(self->bonds, v, false);
}

/* Returns the number of cuts, or -1 if they weigh more than `allowed`. */
static int32_t plan_move(annealer *self, int32_t v, float allowed) {
    if (self->base > UINT32_MAX / 2) {
        for (int32_t u = 0; u < self->graph->size; u++) self->at[u].visit = 0;
        self->base = 1;
    }
    const int32_t paths = trace_paths(self, v, CC_MIN(allowed / self->lightest, self->most_forks));
    if (paths < 0 || !(price_cuts(self, paths) <= CC_MIN(allowed * (1 + NOISE), 1e5f))) return -1;
    const int32_t count = choose_cuts(self, paths);
    return !self->bonds || cc_bonds_survive(self->bonds, v, self->cuts, count, &self->work) ? count
                                                                                            : -1;
}

/* A kept vertex near v that could connect what v does, or -1. */
static int32_t find_stand_in(annealer *self, int32_t v) {
    const cc_graph *graph = self->graph;
    int32_t x = v;
    for (int hops = 1 + cc_random_below(&self->random, LONGEST_WALK);
         hops-- && cc_degree(graph, x);) {
        x = graph->neighbours[graph->starts[x] +
                              cc_random_below(&self->random, cc_degree(graph, x))];
        if (self->at[x].parent != TAKEN && self->bonds->touching[x] > 1 && hops < 2)
            return isinf(self->weights[x]) ? -1 : x;
    }
    return -1;
}

static void load(annealer *self, const uint8_t *taken) {
    const int32_t size = self->graph->size;
    int32_t *queue = self->cuts, count = 0;
    self->lightest = INFINITY;
    for (int32_t v = 0; v < size; v++) {
        self->at[v] = (vertex){TAKEN, 0};
        self->lightest = CC_MIN(self->lightest, self->weights[v] + 1e-9f);
        if (taken[v] && !isinf(self->weights[v]))
            self->weight += self->weights[self->taken[self->taken_count++] = v];
    }
    for (int32_t root = 0, head = 0; root < size; root++) {
        if (!taken[root] && self->at[root].parent == TAKEN)
            self->at[queue[count++] = root].parent = ROOT;
        for (; head < count; head++)
            CC_EACH_NEIGHBOUR(self->graph, queue[head], u)
                if (!taken[*u] && self->at[*u].parent == TAKEN)
                    self->at[queue[count++] = *u].parent = queue[head];
    }
}

static void save(const annealer *self, uint8_t *taken) {
    for (int32_t v = 0; v < self->graph->size; v++) taken[v] = self->at[v].parent == TAKEN;
}

/* Try to keep the taken vertex in this place, for a loss of at most `slack`. */
static void try_move(annealer *self, int32_t *place, float slack, bool with_stand_in) {
    const double before = self->weight;
    const int32_t v = *place, stand_in = with_stand_in ? find_stand_in(self, v) : -1;
    if (stand_in >= 0) take(self, stand_in), slack -= self->weights[stand_in];
    const int32_t count = plan_move(self, v, CC_MAX(self->weights[v] + slack, -1e-9f));
    if (count < 0) {
        if (stand_in >= 0) self->taken_count--, keep(self, stand_in);
        return;
    }
    *place = self->taken[--self->taken_count];
    for (int32_t c = 0; c < count; c++) take(self, self->cuts[c]);
    keep(self, v);
    self->climbed += CC_MAX(self->weight - before, 0);
}

/* The best solution is written out when it is new, and once in each batch if it only ties. Returns
 * the work. */
static double run_batch(annealer *self, cc_heap *heap, float temperature) {
    const float *draws = self->draws;
    self->work = 1;
    for (int i = 0; i < BATCH && self->taken_count; i++) {
        const uint64_t bits = cc_random(&self->random);
        /* The exponential distribution forgets, so its tail is itself again. */
        const float draw =
            bits % DRAWS ? draws[bits % DRAWS] : draws[0] + draws[bits / DRAWS % DRAWS];
        try_move(self, self->taken + ((bits >> 32) * self->taken_count >> 32), temperature * draw,
                 self->bonds && i % 2);
        if (self->weight >= self->least + (i ? -TIE : TIE)) continue;
        self->least = self->weight;
        save(self, self->best);
        self->work += 0.5 * self->graph->size;
    }
    cc_spend(heap, self->work);
    return self->work;
}

/* Heat until the moves climb so much that the solution melts, and return that temperature. */
static float melt(annealer *self, cc_heap *heap, double *work) {
    float temperature = (float)CC_TUNED(heap, anneal_hottest);
    for (; temperature < CC_TUNED(heap, hottest_restart); temperature *= HEATING) {
        self->climbed = 0;
        for (int i = 0; i < 2; i++) *work -= run_batch(self, heap, temperature);
        if (self->climbed > 2 * BATCH * CC_TUNED(heap, melting_climb)) break;
    }
    return temperature;
}

static void cool(annealer *self, cc_heap *heap, double hottest, double coldest, double work) {
    for (double done = 0; done < work && self->taken_count;)
        done += run_batch(self, heap, (float)(hottest + (coldest - hottest) * done / work));
}

/* Runs of halving lengths, each from the empty forest. A connected solution is only melted. */
static void restart(annealer *self, cc_heap *heap, double work) {
    const double melting = melt(self, heap, &work);
    do {
        for (int32_t v = 0; v < self->graph->size && !self->bonds; v++)
            if (self->at[v].parent != TAKEN && !isinf(self->weights[v])) take(self, v);
        cool(self, heap, melting, melting * CC_TUNED(heap, restart_cooling), work /= 2);
    } while (work > CC_TUNED(heap, shortest_restart) * self->graph->size);
}

void cc_anneal(cc_heap *heap, const cc_region *region, void *context) {
    cc_annealing *settings = context;
    const size_t size = region->graph.size;
    cc_arena arena = {0};
    float *weights = CC_TAKE(heap, &arena, float, size);
    for (int32_t v = 0; v < region->graph.size; v++)
        weights[v] =
            region->frozen[v]
                ? INFINITY
                : (float)CC_MIN((double)cc_weight(&region->graph, v) / settings->unit, 1e4);
    annealer self = {.graph = &region->graph,
                     .weights = weights,
                     .best = region->taken,
                     .at = CC_TAKE(heap, &arena, vertex, size),
                     .visits = CC_TAKE(heap, &arena, visit, size),
                     .base = 1,
                     .most_forks = (float)CC_TUNED(heap, anneal_forks),
                     .taken = CC_TAKE(heap, &arena, int32_t, size),
                     .starts = CC_TAKE(heap, &arena, int32_t, size + 1),
                     .cuts = CC_TAKE(heap, &arena, int32_t, size),
                     .random = cc_random(&settings->random)};
    for (int i = 0; i < DRAWS; i++) self.draws[i] = -logf((i + 0.5f) / DRAWS);
    cc_bonds bonds;
    if (region->connected)
        bonds = cc_bonds_new(heap, &arena, self.graph, region->taken), self.bonds = &bonds;
    load(&self, region->taken);
    self.least = self.weight;
    if (settings->restarts)
        restart(&self, heap, settings->work);
    else
        cool(&self, heap, CC_TUNED(heap, anneal_hottest), CC_TUNED(heap, anneal_coldest),
             settings->work);
    cc_arena_clear(heap, &arena);
}
