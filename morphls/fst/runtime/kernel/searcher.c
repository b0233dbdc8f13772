/* Laying a transducer out for one direction of look-up. */

#include "search.h"

#define UNKNOWN 0xFFFC
#define MOST_PASSES 12

static int is_unknown(PyObject *text) {
    return PyUnicode_GetLength(text) == 1 && PyUnicode_ReadChar(text, 0) == UNKNOWN;
}

/* Reads one of the tuples that finder.py makes, and returns what the label begins to read. */
static u32 read_label(Work *work, Searcher *self, PyObject *fields, Label *label, Py_ssize_t label_count) {
    PyObject *read, *written;
    long long weight;
    require(work, PyArg_ParseTuple(fields, "UULpiii", &read, &written, &weight, &label->clings, &label->operation,
                                   &label->feature, &label->value));
    require(work, -HEAVIEST <= weight && weight <= HEAVIEST);
    require(work, 0 <= label->feature && label->feature < label_count);
    require(work, 0 <= label->value && label->value <= label_count);
    label->weight = weight;
    if ((size_t)label->feature >= self->feature_count) self->feature_count = (size_t)label->feature + 1;

    Py_ssize_t size;
    const char *bytes = PyUnicode_AsUTF8AndSize(written, &size);
    require(work, bytes != NULL);
    label->written_start = (u32)self->writes.size;
    append(work, &self->writes, bytes, (size_t)size);
    label->written_length = (u32)size;
    if (is_unknown(read)) {
        label->copies = is_unknown(written);
        return OTHER;
    }
    label->read_start = (u32)self->reads.size;
    for (Py_ssize_t index = 0; index < PyUnicode_GetLength(read); index++) {
        PUSH(work, self->reads, PyUnicode_ReadChar(read, index));
        label->read_length++;
    }
    return label->read_length ? CHARACTER + self->reads.at[label->read_start] : NOTHING;
}

static Arc *sorted_arcs(Work *work, const Automaton *automaton, const u32 *firsts) {
    Arc *arcs = zeroed(work, automaton->labels.size, sizeof(Arc));
    LIST(uint64_t) order = {0};
    const u32 *labels = automaton->labels.at;
    for (size_t state = 0; state < automaton->finals.size; state++) {
        u32 start = automaton->offsets.at[state], end = automaton->offsets.at[state + 1];
        order.size = 0;
        for (u32 arc = start; arc < end; arc++) PUSH(work, order, (uint64_t)firsts[labels[arc]] << 32 | arc);
        sort_pairs(order.at, order.size);
        for (size_t index = 0; index < order.size; index++) {
            u32 arc = (u32)order.at[index];
            arcs[start + index] = (Arc){firsts[labels[arc]], labels[arc], automaton->targets.at[arc], 0};
        }
        tick(work, 1 + order.size);
    }
    release(work, order.at);
    return arcs;
}

/* Goes over the states backwards. Returns whether one has gained something that an earlier arc may have missed. */
static int spread_next(const Searcher *self, u32 *next, size_t count) {
    int has_changed = 0, goes_back = 0;
    for (size_t state = count; state-- > 0;) {
        u32 bits = self->finals[state] ? AT_END : 0;
        for (u32 index = self->offsets[state]; index < self->offsets[state + 1]; index++) {
            const Arc *arc = &self->arcs[index];
            if (arc->first == NOTHING) {
                bits |= next[arc->target];
                goes_back |= arc->target < state;
            } else {
                bits |= arc->first == OTHER ? ~AT_END : BIT_OF(arc->first - CHARACTER);
            }
        }
        has_changed |= bits != next[state];
        next[state] = bits;
    }
    return has_changed && goes_back;
}

static void look_ahead(Work *work, Searcher *self, size_t count) {
    u32 *next = filled(work, count, 0);
    int passes = 0;
    while (passes < MOST_PASSES && spread_next(self, next, count)) {
        passes++;
        tick(work, count);
    }
    for (u32 arc = 0; arc < self->offsets[count]; arc++) {
        self->arcs[arc].next = passes < MOST_PASSES ? next[self->arcs[arc].target] : UINT32_MAX;
    }
    release(work, next);
}

static void destroy(PyObject *capsule) {
    Searcher *self = PyCapsule_GetPointer(capsule, SEARCHER);
    Py_DECREF(self->others);
    Py_DECREF(self->composed);
    release_all(self->blocks);
}

PyObject *new_searcher(Work *work, PyObject *arguments) {
    Searcher *self = zeroed(work, 1, sizeof(Searcher));
    PyObject *arrays[4], *labels;
    require(work, PyArg_ParseTuple(arguments, "OOOOO!OO", &arrays[0], &arrays[1], &arrays[2], &arrays[3], &PyList_Type,
                                   &labels, &self->others, &self->composed));
    Py_ssize_t count = PyList_Size(labels);
    Automaton automaton = checked_automaton(work, arrays, (size_t)count);
    self->labels = zeroed(work, (size_t)count, sizeof(Label));
    RESERVE(work, self->writes, 1);
    u32 *firsts = filled(work, (size_t)count, NOTHING);
    for (Py_ssize_t index = 0; index < count; index++) {
        PyObject *fields = PyList_GetItem(labels, index);
        require(work, fields && PyTuple_Check(fields));
        firsts[index] = read_label(work, self, fields, &self->labels[index], count);
    }
    self->offsets = automaton.offsets.at;
    self->finals = automaton.finals.at;
    self->arcs = sorted_arcs(work, &automaton, firsts);
    release(work, automaton.labels.at);
    release(work, automaton.targets.at);
    look_ahead(work, self, automaton.finals.size);

    PyObject *capsule = PyCapsule_New(self, SEARCHER, destroy);
    require(work, capsule != NULL);
    Py_INCREF(self->others);
    Py_INCREF(self->composed);
    self->blocks = work->blocks; /* The memory of this call now lives as long as the capsule. */
    work->blocks = NULL;
    return capsule;
}
