/* The three ways to a minimal automaton that minimal.py has: from rows of arcs, from paths, and from a product. */

#include "kernel.h"

#define MOST_LABELS ((size_t)1 << 28)

static void set_limit(Work *work, Py_ssize_t most_states) {
    require(work, most_states >= 0);
    work->most_states = (size_t)most_states;
}

static const char *raw(const Numbers *numbers) {
    return numbers->at ? (const char *)numbers->at : "";
}

static Py_ssize_t raw_size(const Numbers *numbers) {
    return (Py_ssize_t)(numbers->size * sizeof(u32));
}

/* Numbers the labels afresh, in the same order, and returns the number that each had. */
static Numbers renumber_labels(Work *work, Numbers *labels) {
    size_t count = 0;
    for (size_t arc = 0; arc < labels->size; arc++) {
        if (labels->at[arc] >= count) count = (size_t)labels->at[arc] + 1;
    }
    u32 *numbers = filled(work, count, NONE);
    for (size_t arc = 0; arc < labels->size; arc++) numbers[labels->at[arc]] = 0;
    Numbers used = {0};
    for (u32 label = 0; label < count; label++) {
        if (numbers[label] == NONE) continue;
        numbers[label] = (u32)used.size;
        PUSH(work, used, label);
    }
    for (size_t arc = 0; arc < labels->size; arc++) labels->at[arc] = numbers[labels->at[arc]];
    return used;
}

static PyObject *minimal_arrays(Work *work, Automaton *automaton) {
    if (!automaton->finals.size) end_state(work, automaton, 0);
    Automaton deterministic = determinised(work, automaton);
    Automaton result = minimised(work, &deterministic);
    Numbers used = renumber_labels(work, &result.labels);
    return Py_BuildValue(
        "y#y#y#y#y#", raw(&result.offsets), raw_size(&result.offsets), raw(&result.labels), raw_size(&result.labels),
        raw(&result.targets), raw_size(&result.targets), result.finals.at, (Py_ssize_t)result.finals.size, raw(&used),
        raw_size(&used));
}

static void mark_finals(Work *work, Automaton *automaton, PyObject *finals) {
    PyObject *listed = hold(work, HELD_ANSWER, PySequence_List(finals));
    for (Py_ssize_t index = 0; index < PyList_Size(listed); index++) {
        automaton->finals.at[number_below(work, PyList_GetItem(listed, index), automaton->finals.size)] = 1;
    }
}

PyObject *of_rows(Work *work, PyObject *arguments) {
    PyObject *rows, *links, *finals, *label, *target;
    Py_ssize_t most_states;
    require(work, PyArg_ParseTuple(arguments, "O!O!OnO", &PyList_Type, &rows, &PyDict_Type, &links, &finals,
                                   &most_states, &work->checkpoint));
    set_limit(work, most_states);
    size_t count = (size_t)PyList_Size(rows);
    Automaton automaton = empty_automaton(work);
    for (size_t state = 0; state < count; state++) {
        PyObject *row = PyList_GetItem(rows, (Py_ssize_t)state);
        require(work, row && PyDict_Check(row));
        for (Py_ssize_t position = 0; PyDict_Next(row, &position, &label, &target);) {
            u32 number = number_below(work, label, MOST_LABELS);
            add_arc(work, &automaton, number, number_below(work, target, count));
        }
        PyObject *linked = PyDict_GetItem(links, hold(work, HELD_ITEM, PyLong_FromSize_t(state)));
        require(work, !linked || PyList_Check(linked));
        for (Py_ssize_t index = 0; linked && index < PyList_Size(linked); index++) {
            add_arc(work, &automaton, NONE, number_below(work, PyList_GetItem(linked, index), count));
        }
        end_state(work, &automaton, 0);
    }
    mark_finals(work, &automaton, finals);
    return minimal_arrays(work, &automaton);
}

/* Arcs in any order. */
typedef struct { Numbers sources, labels, targets; } Arcs;

static void add_loose_arc(Work *work, Arcs *arcs, u32 source, u32 label, u32 target) {
    PUSH(work, arcs->sources, source);
    PUSH(work, arcs->labels, label);
    PUSH(work, arcs->targets, target);
}

/* Paths from one state share their inner states, which are numbered from `*count` on. */
static Arcs tries_of(Work *work, Numbers paths, size_t *count) {
    Arcs arcs = {0};
    Table inner = {.width = 2};
    for (size_t start = 0; start < paths.size;) {
        require(work, paths.size - start >= 3);
        u32 state = paths.at[start], target = paths.at[start + 1], length = paths.at[start + 2];
        require(work, state < *count && target < *count && length <= paths.size - start - 3);
        const u32 *labels = paths.at + start + 3;
        for (u32 index = 0; index < length; index++) require(work, labels[index] < MOST_LABELS);
        for (u32 index = 0; index + 1 < length; index++) {
            u32 key[2] = {state, labels[index]};
            size_t known = inner.count;
            state = (u32)*count + number_in(work, &inner, key, 2);
            if (inner.count > known) add_loose_arc(work, &arcs, key[0], key[1], state);
        }
        add_loose_arc(work, &arcs, state, length ? labels[length - 1] : NONE, target);
        if (*count + inner.count > work->most_states) fail(work);
        start += 3 + (size_t)length;
        tick(work, 1 + (size_t)length);
    }
    *count += inner.count;
    release_table(work, &inner);
    release(work, paths.at);
    return arcs;
}

PyObject *of_paths(Work *work, PyObject *arguments) {
    PyObject *given_count, *paths, *finals;
    Py_ssize_t most_states;
    require(work, PyArg_ParseTuple(arguments, "OOOnO", &given_count, &paths, &finals, &most_states, &work->checkpoint));
    set_limit(work, most_states);
    size_t count = number_below(work, given_count, (size_t)1 << 30);
    Arcs arcs = tries_of(work, numbers_of(work, paths), &count);
    Groups leaving = grouped(work, arcs.sources.at, arcs.sources.size, count);
    release(work, arcs.sources.at);
    Automaton automaton = empty_automaton(work);
    for (size_t state = 0; state < count; state++) {
        for (u32 index = leaving.starts[state]; index < leaving.starts[state + 1]; index++) {
            add_arc(work, &automaton, arcs.labels.at[leaving.members[index]], arcs.targets.at[leaving.members[index]]);
        }
        end_state(work, &automaton, 0);
    }
    release_groups(work, leaving);
    release(work, arcs.labels.at);
    release(work, arcs.targets.at);
    mark_finals(work, &automaton, finals);
    return minimal_arrays(work, &automaton);
}

/* A Python function of one or two numbers, whose answers are remembered. */
typedef struct {
    PyObject *function;
    Table questions;
    Numbers answers;
} Oracle;

typedef struct {
    Work *work;
    Oracle arcs, joined, final;
    /* The answers of `arcs`: for each, a count and then so many outputs and targets. */
    Numbers moves;
    /* Pairs of a state of the automaton and a state of the stage. */
    Table places;
    Automaton result;
} Product;

/* The state of a product in which all paths end. */
#define END 1

static long long signed_number(u32 number) {
    return number == NONE ? -1 : (long long)number;
}

/* Returns the number of a question. If it is new, `*answer` gets what Python says, for the caller to note. */
static u32 ask(Work *work, Oracle *oracle, u32 first, u32 second, PyObject **answer) {
    u32 question[2] = {first, second};
    u32 number = number_in(work, &oracle->questions, question, oracle->questions.width);
    *answer = NULL;
    if (number == oracle->answers.size) {
        const char *format = oracle->questions.width == 1 ? "L" : "LL";
        PyObject *said = PyObject_CallFunction(oracle->function, format, signed_number(first), signed_number(second));
        *answer = hold(work, HELD_ANSWER, said);
    }
    return number;
}

static u32 ask_number(Work *work, Oracle *oracle, u32 first, u32 second) {
    PyObject *answer;
    u32 number = ask(work, oracle, first, second, &answer);
    if (answer) {
        long long value = PyLong_AsLongLong(answer);
        require(work, !PyErr_Occurred() && value >= -1 && value < (long long)MOST_LABELS);
        PUSH(work, oracle->answers, (u32)value);
    }
    return oracle->answers.at[number];
}

/* Returns an index into `moves`. */
static u32 ask_moves(Product *self, u32 state, u32 key) {
    Work *work = self->work;
    PyObject *answer;
    u32 number = ask(work, &self->arcs, state, key, &answer);
    if (answer) {
        require(work, PyList_Check(answer));
        Py_ssize_t count = PyList_Size(answer);
        PUSH(work, self->arcs.answers, (u32)self->moves.size);
        PUSH(work, self->moves, (u32)count);
        for (Py_ssize_t index = 0; index < count; index++) {
            PyObject *move = PyList_GetItem(answer, index);
            PUSH(work, self->moves, number_below(work, PyTuple_GetItem(move, 0), NONE));
            PUSH(work, self->moves, number_below(work, PyTuple_GetItem(move, 1), NONE));
        }
    }
    return self->arcs.answers.at[number];
}

/* Adds the arcs on which the stage reads a key, while the automaton goes to `node` by `label`. */
static void follow(Product *self, u32 state, u32 key, u32 label, u32 node) {
    size_t start = ask_moves(self, state, key);
    const u32 *moves = self->moves.at + start + 1;
    for (size_t index = 0; index < moves[-1]; index++) {
        u32 place[2] = {node, moves[2 * index + 1]};
        u32 target = number_in(self->work, &self->places, place, 2);
        add_arc(self->work, &self->result, ask_number(self->work, &self->joined, label, moves[2 * index]), target);
    }
}

static void leave_place(Product *self, const Automaton *first, const u32 *keys, u32 node, u32 state) {
    Work *work = self->work;
    u32 output = first->finals.at[node] ? ask_number(work, &self->final, state, 0) : NONE;
    if (output != NONE) add_arc(work, &self->result, ask_number(work, &self->joined, NONE, output), END);
    follow(self, state, NONE, NONE, node);
    for (u32 arc = first->offsets.at[node]; arc < first->offsets.at[node + 1]; arc++) {
        follow(self, state, keys[first->labels.at[arc]], first->labels.at[arc], first->targets.at[arc]);
    }
}

PyObject *of_product(Work *work, PyObject *arguments) {
    Product self = {.work = work};
    PyObject *arrays[4], *start, *given_keys;
    Py_ssize_t most_places, most_states;
    require(work, PyArg_ParseTuple(arguments, "OOOOOOOOOnnO", &arrays[0], &arrays[1], &arrays[2], &arrays[3], &start,
                                   &given_keys, &self.arcs.function, &self.joined.function, &self.final.function,
                                   &most_places, &most_states, &work->checkpoint));
    set_limit(work, most_states);
    Numbers keys = numbers_of(work, given_keys);
    Automaton first = checked_automaton(work, arrays, keys.size);
    self.arcs.questions.width = self.joined.questions.width = self.places.width = 2;
    self.final.questions.width = 1;
    self.result = empty_automaton(work);
    u32 beginning[2] = {0, number_below(work, start, NONE)}, end[2] = {NONE, NONE};
    number_in(work, &self.places, beginning, 2);
    number_in(work, &self.places, end, 2);
    for (size_t place = 0; place < self.places.count; place++) {
        if ((Py_ssize_t)self.places.count - 1 > most_places) fail(work);
        const u32 *both = self.places.items.at + 2 * place;
        if (place != END) leave_place(&self, &first, keys.at, both[0], both[1]);
        end_state(work, &self.result, place == END);
    }
    release_table(work, &self.places);
    release_table(work, &self.arcs.questions);
    release(work, self.arcs.answers.at);
    release(work, self.moves.at);
    release_automaton(work, &first);
    return minimal_arrays(work, &self.result);
}
