/* The subset construction, which also removes dead ends and arcs that read nothing. */

#include "kernel.h"

typedef struct {
    Work *work;
    const Automaton *from;
    char *is_live;
    /* A new state stands for one old state, or for a set in `sets`: the number of the set plus the old states' count. */
    Numbers meanings;
    u32 *of_single;
    Table sets;
    Numbers of_set;
    /* While one new state gets its arcs: */
    u32 *visitor;
    Numbers closure, targets;
    LIST(uint64_t) arcs;
} Subsets;

/* Whether each state leads to a final one. */
static char *live_states(Work *work, const Automaton *automaton) {
    size_t count = automaton->finals.size, queued = 0;
    Groups entering = grouped(work, automaton->targets.at, automaton->targets.size, count);
    u32 *sources = arc_sources(work, automaton), *queue = filled(work, count, 0);
    char *is_live = zeroed(work, count, 1);
    for (u32 state = 0; state < count; state++) {
        is_live[state] = automaton->finals.at[state];
        if (is_live[state]) queue[queued++] = state;
    }
    for (size_t next = 0; next < queued; next++) {
        for (u32 index = entering.starts[queue[next]]; index < entering.starts[queue[next] + 1]; index++) {
            u32 source = sources[entering.members[index]];
            if (!is_live[source]) queue[queued++] = source;
            is_live[source] = 1;
        }
        tick(work, 1);
    }
    release_groups(work, entering);
    release(work, sources);
    release(work, queue);
    return is_live;
}

/* The new state for some old ones, which are sorted and distinct. */
static u32 state_for(Subsets *self, const u32 *members, size_t count) {
    u32 meaning = members[0], *state = &self->of_single[meaning];
    if (count > 1) {
        u32 set = number_in(self->work, &self->sets, members, count);
        if (set == self->of_set.size) PUSH(self->work, self->of_set, NONE);
        meaning = (u32)self->from->finals.size + set;
        state = &self->of_set.at[set];
    }
    if (*state == NONE) {
        *state = (u32)self->meanings.size;
        PUSH(self->work, self->meanings, meaning);
    }
    return *state;
}

static void visit(Subsets *self, u32 member, u32 state) {
    if (self->visitor[member] == state) return;
    self->visitor[member] = state;
    PUSH(self->work, self->closure, member);
}

/* Collects and sorts the arcs of all that a new state stands for. Returns whether it is final. */
static int gather(Subsets *self, u32 state) {
    const Automaton *from = self->from;
    size_t count = 1;
    const u32 *members = &self->meanings.at[state];
    if (*members >= from->finals.size) members = items_of(&self->sets, *members - (u32)from->finals.size, &count);
    self->closure.size = self->arcs.size = 0;
    for (size_t index = 0; index < count; index++) visit(self, members[index], state);
    int is_final = 0;
    for (size_t index = 0; index < self->closure.size; index++) {
        u32 member = self->closure.at[index];
        is_final |= from->finals.at[member];
        for (u32 arc = from->offsets.at[member]; arc < from->offsets.at[member + 1]; arc++) {
            u32 label = from->labels.at[arc], target = from->targets.at[arc];
            if (!self->is_live[target]) continue;
            if (label == NONE) visit(self, target, state);
            else PUSH(self->work, self->arcs, (uint64_t)label << 32 | target);
        }
    }
    sort_pairs(self->arcs.at, self->arcs.size);
    return is_final;
}

static void add_gathered_arcs(Subsets *self, Automaton *to) {
    const uint64_t *arcs = self->arcs.at;
    for (size_t index = 0; index < self->arcs.size;) {
        u32 label = (u32)(arcs[index] >> 32);
        self->targets.size = 0;
        for (; index < self->arcs.size && arcs[index] >> 32 == label; index++) {
            if (!index || arcs[index] != arcs[index - 1]) PUSH(self->work, self->targets, (u32)arcs[index]);
        }
        add_arc(self->work, to, label, state_for(self, self->targets.at, self->targets.size));
    }
}

Automaton determinised(Work *work, Automaton *from) {
    Subsets self = {.work = work, .from = from};
    self.is_live = live_states(work, from);
    self.of_single = filled(work, from->finals.size, NONE);
    self.visitor = filled(work, from->finals.size, NONE);
    Automaton to = empty_automaton(work);
    u32 start = 0;
    state_for(&self, &start, 1);
    size_t effort = 0; /* Large sets count as several states. */
    for (u32 state = 0; state < self.meanings.size; state++) {
        int is_final = gather(&self, state);
        add_gathered_arcs(&self, &to);
        end_state(work, &to, is_final);
        effort += self.closure.size / 16;
        if (effort + self.meanings.size > work->most_states) fail(work);
        tick(work, self.closure.size + self.arcs.size);
    }
    void *used[] = {self.is_live, self.meanings.at, self.of_single, self.of_set.at, self.visitor};
    for (size_t index = 0; index < sizeof used / sizeof *used; index++) release(work, used[index]);
    release_table(work, &self.sets);
    release_automaton(work, from);
    return to;
}
