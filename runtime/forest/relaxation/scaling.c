/* Most of the time of branching is spent here, so it uses rough arithmetic. That is safe, because
 * any prices give a valid bound. */
#include "forest/relaxation/scaling.h"

#include <math.h>
#include <string.h>

/* Odds stay within e^±RANGE of each other, and a scale starts within e^SCALE_RANGE. */
static const double RANGE = 250, SCALE_RANGE = 40, LARGEST_SCALE = 1e35;
/* Multipliers go this much too far, which makes up for each constraint being scaled on its own. */
static const double OVERSHOOT = 1.75, LARGEST_ROW_MULTIPLIER = 4;

enum { AHEAD = 24 }; /* Links whose ends are on their way into the cache. */

/* Five digits of e^x and of its inverse are plenty, and take a fraction of the library's time. */
static inline double rough_exp(double x) {
    const double SHIFT = 0x1.8p52, twos = CC_MAX(x, -RANGE) * M_LOG2E, rounded = twos + SHIFT;
    const double r = (twos - (rounded - SHIFT)) * M_LN2;
    uint64_t bits;
    double power;
    memcpy(&bits, &rounded, sizeof bits);
    memcpy(&power, &(uint64_t){(bits + 1023) << 52}, sizeof power);
    return power * (1 + r * (1 + r * (1. / 2 + r * (1. / 6 + r * (1. / 24 + r * (1. / 120))))));
}

static inline float rough_log(float x) {
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    const int32_t twos = (bits - 0x3f3504f3) >> 23; /* The rest lies around 1. */
    memcpy(&x, &(int32_t){bits - twos * (1 << 23)}, sizeof x);
    const float s = (x - 1) / (x + 1);
    return (float)(twos * M_LN2) + s * (2 + s * s * (2.f / 3 + s * s * (2.f / 5)));
}

/* Move as much of a price as fits into a scale. */
static inline float scale_from(float *price, double temperature, double coldness) {
    const float part = (float)CC_MIN(*price, SCALE_RANGE * temperature);
    *price -= part;
    return (float)rough_exp(part * coldness);
}

void cc_heat(cc_relaxation *self, double temperature) {
    const int32_t size = self->reducer->core.size;
    const double coldness = 1 / temperature;
    double *best = self->pointed; /* What the best of a vertex's states earns. */
    self->temperature = temperature;
    for (int32_t v = 0; v < size; v++) {
        const double taken = best[v] - self->margins[v];
        best[v] = CC_MAX(best[v], taken);
        self->odds[v] = (cc_odds){isinf(taken) ? 0 : rough_exp((taken - best[v]) * coldness),
                                  rough_exp(-best[v] * coldness)};
    }
    for (size_t l = 0; l < self->links.count; l++) {
        cc_link *link = self->links.items + l;
        for (int i = 0; i < 2; i++) {
            const int32_t v = link->ends[i];
            const bool may_point = !(self->doubled.items[l] | self->anchored[v]);
            link->odds[i] =
                may_point * rough_exp(CC_MIN(self->earnings.items[l] - best[v], 0) * coldness);
            self->odds[v].kept += link->odds[i];
        }
        link->scale = scale_from(&link->price, temperature, coldness);
    }
    CC_EACH(self->rows.rows, row) row->scale = scale_from(&row->price, temperature, coldness);
    memset(self->pointed, 0,
           size * sizeof *self->pointed); /* scale_row uses it as scratch, and needs it zeroed. */
    cc_spend(self->reducer->heap, 12.0 * self->links.count + 5.0 * (self->rows.rows.count + size));
}

/* Multiply a scale, within bounds, and return the multiplier that was really applied. */
static inline double rescale(float *scale, double multiplier) {
    const double before = *scale, wanted = before * multiplier;
    *scale = (float)CC_MIN(CC_MAX(wanted, 1), LARGEST_SCALE);
    return *scale / before;
}

/* Near 1 this is (a / b)^power, and far from it bounded. */
static inline double damped_ratio(double a, double b, double power) {
    return ((1 + power) * a + (1 - power) * b + 1e-300) /
           ((1 - power) * a + (1 + power) * b + 1e-300);
}

static inline void scale_link(cc_odds *odds, cc_link *link, double power) {
    cc_odds *u = odds + link->ends[0], *v = odds + link->ends[1];
    /* Subtracting loses what is much smaller, so that gets a floor. */
    const double others_u = CC_MAX(u->kept - link->odds[0], 1e-15 * u->kept),
                 others_v = CC_MAX(v->kept - link->odds[1], 1e-15 * v->kept);
    const double neither = others_u * others_v,
                 both = (u->taken + link->odds[0]) * (v->taken + link->odds[1]);
    const double multiplier = rescale(&link->scale, damped_ratio(neither, both, power));
    *u = (cc_odds){u->taken * multiplier, others_u + (link->odds[0] *= multiplier)};
    *v = (cc_odds){v->taken * multiplier, others_v + (link->odds[1] *= multiplier)};
}

static inline double newton_multiplier(cc_row *row, double excess, double spread, double power) {
    const double newton = CC_MIN(power * fabs(excess) / spread, LARGEST_ROW_MULTIPLIER);
    return rescale(&row->scale, excess > 0 ? 1 + newton : 1 / (1 + newton));
}

static void scale_implied(cc_relaxation *self, cc_row *row, double power) {
    const int32_t *members = self->rows.numbers.items + row->start;
    double excess = -row->room, spread = 1e-9;
    for (int32_t i = 0; i < row->count; i++) {
        const double chance = cc_keep_chance(self->odds + members[i]);
        excess += i ? chance : 1 - chance;
        spread += chance * (1 - chance);
    }
    const double multiplier = newton_multiplier(row, excess, spread, power);
    for (int32_t i = 0; i < row->count; i++)
        self->odds[members[i]].taken *= i ? multiplier : 1 / multiplier;
}

static void scale_row(cc_relaxation *self, cc_row *row, double power) {
    const int32_t *members = self->rows.numbers.items + row->start, *links = members + row->count;
    if (row->kind == CC_IMPLIED) {
        scale_implied(self, row, power);
        return;
    }
    double *inside = self->pointed, excess = -row->room, spread = 1e-9;
    for (int32_t i = 0; i < row->link_count; i++) {
        const cc_link *link = self->links.items + links[i];
        inside[link->ends[0]] += link->odds[0];
        inside[link->ends[1]] += link->odds[1];
    }
    for (int32_t i = 0; i < row->count; i++) {
        const cc_odds *odds = self->odds + members[i];
        const double chance =
            CC_MAX(odds->kept - inside[members[i]], 0) / (odds->kept + odds->taken);
        excess += chance;
        spread += chance * (1 - chance);
    }
    const double multiplier = newton_multiplier(row, excess, spread, power);
    for (int32_t i = 0; i < row->count; i++) {
        cc_odds *odds = self->odds + members[i];
        const double own = inside[members[i]];
        *odds = (cc_odds){odds->taken * multiplier,
                          CC_MAX(odds->kept - own, 1e-15 * odds->kept) + own * multiplier};
        inside[members[i]] = 0;
    }
    for (int32_t i = 0; i < row->link_count; i++) {
        cc_link *link = self->links.items + links[i];
        link->odds[0] *= multiplier, link->odds[1] *= multiplier;
    }
}

void cc_sweep(cc_relaxation *self) {
    CC_EACH(self->rows.rows, row) scale_row(self, row, OVERSHOOT);
    for (size_t l = 0, count = self->links.count; l < count; l++) {
        const cc_link *ahead = self->links.items + CC_MIN(l + AHEAD, count - 1);
        __builtin_prefetch(self->odds + ahead->ends[0]);
        __builtin_prefetch(self->odds + ahead->ends[1]);
        scale_link(self->odds, self->links.items + l, OVERSHOOT / 2);
    }
    cc_spend(self->reducer->heap, 6.0 * self->links.count + 4.0 * self->rows.numbers.count +
                                      15.0 * self->rows.rows.count);
}

void cc_enforce_latest(cc_relaxation *self) {
    self->found[self->rows.rows.items[self->rows.rows.count - 1].kind]++;
    for (int i = 0; i < 2; i++)
        scale_row(self, self->rows.rows.items + self->rows.rows.count - 1, 1);
}

void cc_freeze(cc_relaxation *self) {
    const float temperature = (float)self->temperature;
    CC_EACH(self->links, link) link->price += temperature * rough_log(link->scale);
    cc_rows *all = &self->rows;
    size_t rows = 0, numbers = 0;
    CC_EACH(all->rows, row) {
        if (!(row->price += temperature * rough_log(row->scale))) continue;
        const size_t length = row->count + row->link_count;
        memmove(all->numbers.items + numbers, all->numbers.items + row->start,
                length * sizeof(int32_t));
        row->start = (int32_t)numbers;
        all->rows.items[rows++] = *row;
        numbers += length;
    }
    all->rows.count = rows, all->numbers.count = numbers;
    cc_spend(self->reducer->heap, 3.0 * self->links.count + 15.0 * rows);
}
