#include "specs/search/growth.h"

cc_growth cc_growth_of(cc_assignment *assignment, int width) {
    const int32_t size = assignment->given.instance.size;
    return (cc_growth){assignment, CC_MIN(width, CC_WIDEST_WINDOW),
                       .places = cc_fill(CC_NEW(assignment->heap, int32_t, size), size, -1),
                       .queued_in = CC_ZEROS(assignment->heap, int32_t, size)};
}

/* Put a member into the scope of a later one. All of a scope but its latest member, which is the
 * parent, must then be in the parent's scope too. */
static bool widen(cc_growth *self, int32_t later, int32_t earlier) {
    for (;;) {
        cc_member *own = self->members.items + later;
        int32_t parent = -1;
        self->work += 10;
        for (int i = 0; i < own->scope_size; i++) {
            if (own->scope[i] == earlier) return true;
            parent = CC_MAX(parent, own->scope[i]);
        }
        if (own->scope_size == self->width) return false;
        CC_PUSH(self->assignment->heap, self->widened, later);
        own->scope[own->scope_size++] = earlier;
        if (earlier > parent) {
            for (int i = 0; i < own->scope_size - 1; i++)
                if (!widen(self, earlier, own->scope[i])) return false;
            return true;
        }
        later = parent;
    }
}

static bool add_link(cc_growth *self, int32_t a, int32_t b, int32_t edge) {
    const int32_t later = CC_MAX(a, b), earlier = CC_MIN(a, b);
    if (earlier < self->first || !widen(self, later, earlier)) return false;
    cc_member *own = self->members.items + later;
    CC_PUSH(self->assignment->heap, self->links, (cc_link){later, earlier, edge, own->last_link});
    own->last_link = (int32_t)self->links.count - 1;
    return true;
}

static bool is_free(const cc_growth *self, int32_t v) {
    return self->places[v] >= 0 && self->members.items[self->places[v]].is_free;
}

/* As a fixed member, with the edges to its free neighbours. */
static bool admit(cc_growth *self, int32_t v) {
    const int32_t place = self->places[v] = (int32_t)self->members.count;
    CC_PUSH(self->assignment->heap, self->members, (cc_member){v, .last_link = -1});
    CC_EACH_ARC(self->assignment->arcs[v], arc) {
        self->work += 3;
        if (is_free(self, arc->to) && !add_link(self, place, self->places[arc->to], arc->edge))
            return false;
    }
    return true;
}

static bool set_free(cc_growth *self, int32_t v) {
    const cc_assignment *assignment = self->assignment;
    if (self->places[v] < 0 && !admit(self, v)) return false;
    const int32_t place = self->places[v];
    self->members.items[place].is_free = true;
    CC_EACH_ARC(assignment->arcs[v], arc) {
        const int32_t other = self->places[arc->to];
        if (other >= 0 && !is_free(self, arc->to) && !add_link(self, place, other, arc->edge))
            return false;
    }
    CC_EACH_ARC(assignment->arcs[v], arc) {
        if (self->places[arc->to] < 0 &&
            !assignment->spec->is_settled[cc_state_of(assignment, arc->to)] &&
            !admit(self, arc->to))
            return false;
    }
    return true;
}

static bool try_to_free(cc_growth *self, int32_t v) {
    const size_t members = self->members.count, links = self->links.count;
    const cc_arcs arcs = self->assignment->arcs[v];
    self->widened.count = 0;
    self->work += 30 + 8.0 * (arcs.end - arcs.first);
    cc_tell_neighbours(self->assignment, v, -1);
    if (set_free(self, v)) return true;
    cc_tell_neighbours(self->assignment, v, 1);
    self->members.items[self->places[v]].is_free = false;
    CC_EACH(self->widened, later) self->members.items[*later].scope_size--;
    while (self->links.count > links) {
        const cc_link link = self->links.items[--self->links.count];
        self->members.items[link.later].last_link = link.previous;
    }
    while (self->members.count > members)
        self->places[self->members.items[--self->members.count].vertex] = -1;
    return false;
}

static void enqueue(cc_growth *self, int32_t v) {
    if (self->queued_in[v] == self->window_count) return;
    self->queued_in[v] = self->window_count;
    CC_PUSH(self->assignment->heap, self->queue, v);
}

/* Breadth first, through the free vertices and those that have nothing to choose. */
void cc_grow_window(cc_growth *self, int32_t centre, int32_t size) {
    cc_assignment *assignment = self->assignment;
    self->first = (int32_t)self->members.count;
    self->window_count++, self->queue.count = 0;
    enqueue(self, centre);
    const size_t attempts = (size_t)(CC_TUNED(assignment->heap, window_attempts) * size);
    for (size_t head = 0; head < CC_MIN(self->queue.count, attempts) && size; head++) {
        const int32_t v = self->queue.items[head];
        const uint8_t allowed = assignment->given.instance.allowed[v];
        if (self->places[v] >= 0 && self->places[v] < self->first) continue;
        if (allowed & (allowed - 1) || assignment->spec->most_outcomes > 1) {
            if (!try_to_free(self, v)) continue;
            size--;
        }
        const cc_arcs arcs = assignment->arcs[v];
        const int32_t degree = (int32_t)(arcs.end - arcs.first);
        const int32_t offset = cc_random_below(&assignment->random, degree);
        for (int32_t i = 0; i < degree && self->queue.count < attempts; i++)
            enqueue(self, arcs.first[i + offset - (i + offset < degree ? 0 : degree)].to);
    }
}

void cc_close_windows(cc_growth *self) {
    CC_EACH(self->members, member) {
        if (member->is_free) cc_tell_neighbours(self->assignment, member->vertex, 1);
    }
    CC_EACH(self->members, member) {
        if (member->is_free) cc_recount(self->assignment, member->vertex);
        self->places[member->vertex] = -1;
    }
    self->members.count = self->links.count = 0;
}
