/* Minimising a deterministic automaton without dead ends, whose arcs are sorted by label.
 *
 * States are first merged from the leaves up (Revuz 1992). That is all there is to do without cycles, and with them it
 * leaves much less for partition refinement (Valmari and Lehtinen 2008).
 */

#include "kernel.h"

/* The states in depth-first postorder, by falling label. Arcs lead to the `leaders` of their targets. */
static Numbers postorder(Work *work, const Automaton *automaton, const u32 *leaders) {
    Numbers order = {0}, stack = {0};
    u32 *next_arc = filled(work, automaton->finals.size, NONE);
    PUSH(work, stack, leaders[0]);
    while (stack.size) {
        u32 state = stack.at[stack.size - 1];
        if (next_arc[state] == NONE) next_arc[state] = automaton->offsets.at[state + 1];
        if (next_arc[state] == automaton->offsets.at[state]) {
            PUSH(work, order, state);
            stack.size--;
            tick(work, 1);
            continue;
        }
        u32 target = leaders[automaton->targets.at[--next_arc[state]]];
        if (next_arc[target] == NONE) PUSH(work, stack, target);
    }
    release(work, stack.at);
    release(work, next_arc);
    return order;
}

/* Keeps only the leaders, in reverse postorder. Releases both arguments. */
static Automaton merged(Work *work, Automaton *from, u32 *leaders) {
    Numbers order = postorder(work, from, leaders);
    u32 *numbers = filled(work, from->finals.size, NONE);
    for (size_t index = 0; index < order.size; index++) numbers[order.at[index]] = (u32)(order.size - 1 - index);
    Automaton to = empty_automaton(work);
    for (size_t index = order.size; index-- > 0;) {
        u32 state = order.at[index];
        for (u32 arc = from->offsets.at[state]; arc < from->offsets.at[state + 1]; arc++) {
            add_arc(work, &to, from->labels.at[arc], numbers[leaders[from->targets.at[arc]]]);
        }
        end_state(work, &to, from->finals.at[state]);
    }
    release(work, order.at);
    release(work, numbers);
    release(work, leaders);
    release_automaton(work, from);
    return to;
}

static u32 *counting_up(Work *work, size_t count) {
    u32 *numbers = filled(work, count, 0);
    for (u32 number = 0; number < count; number++) numbers[number] = number;
    return numbers;
}

/* For each state, the first that has just the same arcs. A state that closes a cycle stands for itself meanwhile. */
static u32 *leaders_by_hashing(Work *work, const Automaton *automaton) {
    u32 *leaders = counting_up(work, automaton->finals.size);
    Numbers order = postorder(work, automaton, leaders), row = {0}, firsts = {0};
    Table rows = {0};
    for (size_t index = 0; index < order.size; index++) {
        u32 state = order.at[index];
        row.size = 0;
        PUSH(work, row, (u32)automaton->finals.at[state]);
        for (u32 arc = automaton->offsets.at[state]; arc < automaton->offsets.at[state + 1]; arc++) {
            PUSH(work, row, automaton->labels.at[arc]);
            PUSH(work, row, leaders[automaton->targets.at[arc]]);
        }
        u32 number = number_in(work, &rows, row.at, row.size);
        if (number == firsts.size) PUSH(work, firsts, state);
        leaders[state] = firsts.at[number];
        tick(work, row.size);
    }
    release_table(work, &rows);
    release(work, order.at);
    release(work, firsts.at);
    return leaders;
}

static int has_cycle(const Automaton *in_order) {
    for (u32 state = 0; state < in_order->finals.size; state++) {
        for (u32 arc = in_order->offsets.at[state]; arc < in_order->offsets.at[state + 1]; arc++) {
            if (in_order->targets.at[arc] <= state) return 1;
        }
    }
    return 0;
}

/* A part's members lie side by side, the marked ones first. */
typedef struct { u32 start, marked_end, end; } Part;

typedef struct {
    u32 *members;
    struct Member { u32 place, part; } *of;
    LIST(Part) parts;
    Numbers touched;
} Partition;

/* One part for each key that occurs. */
static Partition partition_by(Work *work, const u32 *keys, size_t count) {
    size_t key_count = 0;
    for (size_t index = 0; index < count; index++) {
        if (keys[index] >= key_count) key_count = (size_t)keys[index] + 1;
    }
    Groups groups = grouped(work, keys, count, key_count);
    Partition self = {.members = groups.members};
    self.of = zeroed(work, count, sizeof *self.of);
    for (size_t key = 0; key < key_count; key++) {
        Part part = {groups.starts[key], groups.starts[key], groups.starts[key + 1]};
        for (u32 place = part.start; place < part.end; place++) {
            self.of[self.members[place]] = (struct Member){place, (u32)self.parts.size};
        }
        if (part.start < part.end) PUSH(work, self.parts, part);
    }
    release(work, groups.starts);
    return self;
}

/* No member is marked twice between two splits. */
static void mark(Work *work, Partition *self, u32 member) {
    struct Member *where = &self->of[member];
    Part *part = &self->parts.at[where->part];
    if (part->end - part->start == 1) return;
    if (part->marked_end == part->start) PUSH(work, self->touched, where->part);
    u32 displaced = self->members[part->marked_end];
    self->members[where->place] = displaced;
    self->of[displaced].place = where->place;
    self->members[part->marked_end] = member;
    where->place = part->marked_end++;
}

/* Parts the marked from the unmarked. The smaller half becomes a new part. */
static void split(Work *work, Partition *self) {
    while (self->touched.size) {
        Part *old = &self->parts.at[self->touched.at[--self->touched.size]];
        Part marked = {old->start, old->start, old->marked_end}, rest = {old->marked_end, old->marked_end, old->end};
        int is_marked_smaller = marked.end - marked.start <= rest.end - rest.start;
        Part smaller = is_marked_smaller ? marked : rest;
        *old = is_marked_smaller ? rest : marked;
        for (u32 place = smaller.start; place < smaller.end; place++) {
            self->of[self->members[place]].part = (u32)self->parts.size;
        }
        if (smaller.start < smaller.end) PUSH(work, self->parts, smaller);
    }
}

static void release_partition(Work *work, Partition *self) {
    release(work, self->members);
    release(work, self->of);
    release(work, self->parts.at);
    release(work, self->touched.at);
}

/* Parts of the arcs split the states that they leave, and new parts of the states split the arcs that enter them. */
static u32 *leaders_by_refining(Work *work, const Automaton *automaton) {
    size_t count = automaton->finals.size;
    u32 *leaders = filled(work, count, 0), *sources = arc_sources(work, automaton);
    for (size_t state = 0; state < count; state++) leaders[state] = (u32)automaton->finals.at[state];
    Partition states = partition_by(work, leaders, count);
    Partition arcs = partition_by(work, automaton->labels.at, automaton->labels.size);
    Groups entering = grouped(work, automaton->targets.at, automaton->targets.size, count);
    size_t next_states = 1;
    for (size_t next_arcs = 0; next_arcs < arcs.parts.size; next_arcs++) {
        Part part = arcs.parts.at[next_arcs];
        for (u32 place = part.start; place < part.end; place++) mark(work, &states, sources[arcs.members[place]]);
        split(work, &states);
        tick(work, part.end - part.start);
        for (; next_states < states.parts.size; next_states++) {
            part = states.parts.at[next_states];
            for (u32 place = part.start; place < part.end; place++) {
                const u32 *range = &entering.starts[states.members[place]];
                for (u32 index = range[0]; index < range[1]; index++) mark(work, &arcs, entering.members[index]);
            }
            split(work, &arcs);
        }
    }
    for (size_t state = 0; state < count; state++) {
        leaders[state] = states.members[states.parts.at[states.of[state].part].start];
    }
    release_partition(work, &states);
    release_partition(work, &arcs);
    release_groups(work, entering);
    release(work, sources);
    return leaders;
}

Automaton minimised(Work *work, Automaton *automaton) {
    Automaton smaller = merged(work, automaton, leaders_by_hashing(work, automaton));
    if (!has_cycle(&smaller)) return smaller;
    return merged(work, &smaller, leaders_by_refining(work, &smaller));
}
