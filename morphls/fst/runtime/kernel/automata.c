/* Automata as arrays. Those that come from Python, and so perhaps from a file, are checked here. */

#include "kernel.h"

Automaton empty_automaton(Work *work) {
    Automaton automaton = {0};
    PUSH(work, automaton.offsets, 0);
    return automaton;
}

void end_state(Work *work, Automaton *automaton, int is_final) {
    PUSH(work, automaton->offsets, (u32)automaton->labels.size);
    PUSH(work, automaton->finals, (char)(is_final != 0));
    if (automaton->finals.size > work->most_states) fail(work);
    tick(work, 1);
}

void release_automaton(Work *work, Automaton *automaton) {
    release(work, automaton->offsets.at);
    release(work, automaton->labels.at);
    release(work, automaton->targets.at);
    release(work, automaton->finals.at);
}

static void check_arcs(Work *work, Numbers labels, Numbers targets, size_t label_count, size_t state_count) {
    require(work, labels.size == targets.size);
    for (size_t arc = 0; arc < labels.size; arc++) {
        if (labels.at[arc] >= label_count || targets.at[arc] >= state_count) require(work, 0);
    }
}

Automaton checked_automaton(Work *work, PyObject *const arrays[4], size_t label_count) {
    Automaton automaton;
    automaton.offsets = numbers_of(work, arrays[0]);
    automaton.labels = numbers_of(work, arrays[1]);
    automaton.targets = numbers_of(work, arrays[2]);
    automaton.finals = bytes_of(work, arrays[3]);
    size_t count = automaton.finals.size;
    const u32 *offsets = automaton.offsets.at;
    require(work, count > 0 && automaton.offsets.size == count + 1);
    require(work, offsets[0] == 0 && offsets[count] == automaton.labels.size);
    for (size_t state = 0; state < count; state++) {
        if (offsets[state] > offsets[state + 1]) require(work, 0);
    }
    check_arcs(work, automaton.labels, automaton.targets, label_count, count);
    return automaton;
}

PyObject *checked_offsets(Work *work, PyObject *arguments) {
    PyObject *given[3];
    Py_ssize_t label_count;
    require(work, PyArg_ParseTuple(arguments, "OOOn", &given[0], &given[1], &given[2], &label_count));
    Numbers degrees = numbers_of(work, given[0]), labels = numbers_of(work, given[1]);
    require(work, label_count >= 0);
    check_arcs(work, labels, numbers_of(work, given[2]), (size_t)label_count, degrees.size);
    u32 *offsets = filled(work, degrees.size + 1, 0);
    for (size_t state = 0; state < degrees.size; state++) {
        if (degrees.at[state] > labels.size - offsets[state]) require(work, 0);
        offsets[state + 1] = offsets[state] + degrees.at[state];
    }
    require(work, offsets[degrees.size] == labels.size);
    return PyBytes_FromStringAndSize((const char *)offsets, (Py_ssize_t)((degrees.size + 1) * sizeof(u32)));
}

Groups grouped(Work *work, const u32 *keys, size_t count, size_t key_count) {
    Groups groups;
    groups.starts = filled(work, key_count + 1, 0);
    groups.members = filled(work, count, 0);
    for (size_t index = 0; index < count; index++) groups.starts[keys[index]]++;
    for (size_t key = 0; key < key_count; key++) groups.starts[key + 1] += groups.starts[key];
    for (size_t index = count; index-- > 0;) groups.members[--groups.starts[keys[index]]] = (u32)index;
    tick(work, count);
    return groups;
}

void release_groups(Work *work, Groups groups) {
    release(work, groups.starts);
    release(work, groups.members);
}

u32 *arc_sources(Work *work, const Automaton *automaton) {
    u32 *sources = filled(work, automaton->labels.size, 0);
    const u32 *offsets = automaton->offsets.at;
    for (u32 state = 0; state < automaton->finals.size; state++) {
        for (u32 arc = offsets[state]; arc < offsets[state + 1]; arc++) sources[arc] = state;
    }
    return sources;
}

static int compare_pairs(const void *first, const void *second) {
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

/* A pair is two 32-bit numbers in one. Most states have so few arcs that insertion is quickest. */
void sort_pairs(uint64_t *pairs, size_t count) {
    if (count > 48) {
        qsort(pairs, count, sizeof *pairs, compare_pairs);
        return;
    }
    for (size_t sorted = 1; sorted < count; sorted++) {
        uint64_t pair = pairs[sorted];
        size_t index = sorted;
        for (; index > 0 && pairs[index - 1] > pair; index--) pairs[index] = pairs[index - 1];
        pairs[index] = pair;
    }
}
