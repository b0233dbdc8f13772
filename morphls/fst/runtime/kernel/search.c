/* Looking one text up, depth first. A text that meets a loop or a limit is declined, and left to lookup.py. */

#include "search.h"

typedef enum { GO_ON, DECLINE } Outcome;

Search new_search(Work *work, PyObject *searcher, PyObject *string, Py_ssize_t most_results, Py_ssize_t most_steps) {
    Search self = {.work = work, .string = string, .most_results = most_results, .most_steps = most_steps};
    self.searcher = PyCapsule_GetPointer(searcher, SEARCHER);
    require(work, self.searcher != NULL);
    Py_ssize_t length = PyUnicode_GetLength(string);
    self.all_count = (size_t)length;
    self.all = filled(work, self.all_count + 1, 0);
    require(work, PyUnicode_AsUCS4(string, self.all, length + 1, 1) != NULL);
    self.settings = zeroed(work, self.searcher->feature_count, sizeof(int));
    self.earlier_settings = zeroed(work, self.searcher->feature_count, sizeof(int));
    RESERVE(work, self.written, 1);
    RESERVE(work, self.result_texts, 1);
    return self;
}

/* As `Flag.apply`. Returns whether the flag lets the path pass. */
static int apply_flag(const Label *flag, int *setting) {
    int value = flag->value + 1, held = *setting;
    int is_met = flag->value ? held == value : held != 0;
    switch (flag->operation) {
    case 'R': return is_met;
    case 'D': return !is_met;
    case 'C': *setting = 0; return 1;
    case 'N': *setting = -value; return 1;
    case 'U':
        if (held == -value || (held > 0 && held != value)) return 0;
        break;
    }
    *setting = value;
    return 1;
}

static void step_back(Search *self) {
    const Step *step = &self->path.at[--self->path.size];
    if (step->feature >= 0) self->settings[step->feature] = step->held_before;
}

/* The step on the path that had the same state, position and settings as the last, if any. */
static const Step *earlier_visit(Search *self) {
    const Step *last = &self->path.at[self->path.size - 1];
    size_t size = self->searcher->feature_count * sizeof(int);
    memcpy(self->earlier_settings, self->settings, size);
    for (const Step *step = last; step > self->path.at && step[-1].position == last->position; step--) {
        if (step->feature >= 0) self->earlier_settings[step->feature] = step->held_before;
        self->steps++;
        if (step[-1].state == last->state && !memcmp(self->earlier_settings, self->settings, size)) return step - 1;
    }
    return NULL;
}

/* The other symbol at a position, or NULL. Python cuts the text, once. */
static PyObject *other_at(Search *self, u32 position) {
    Work *work = self->work;
    if (!self->others) {
        Py_ssize_t start = self->characters.at - self->all, end = start + (Py_ssize_t)self->characters.size;
        PyObject *text = hold(work, HELD_ITEM, PyUnicode_Substring(self->string, start, end));
        self->others = hold(work, HELD_OTHERS, PyObject_CallFunctionObjArgs(self->searcher->others, text, NULL));
        require(work, PyDict_Check(self->others));
    }
    if (!PyDict_Size(self->others)) return NULL;
    return PyDict_GetItem(self->others, hold(work, HELD_ITEM, PyLong_FromUnsignedLong(position)));
}

static Outcome add_result(Search *self, const Step *step) {
    Work *work = self->work;
    const char *text = self->written.at;
    Py_ssize_t length = (Py_ssize_t)step->written;
    if (step->clings) {
        PyObject *composed = hold(work, HELD_ITEM, PyObject_CallFunction(self->searcher->composed, "s#", text, length));
        text = PyUnicode_AsUTF8AndSize(composed, &length);
        require(work, text != NULL);
    }
    Result result = {self->result_texts.size, (size_t)length, step->weight, NULL};
    append(work, &self->result_texts, text, (size_t)length);
    PUSH(work, self->results, result);
    self->steps += length / 64;
    return (Py_ssize_t)self->results.size > self->most_results ? DECLINE : GO_ON;
}

static Outcome arrive(Search *self, const Step *step) {
    if (step->position < self->characters.size || !self->searcher->finals[step->state]) return GO_ON;
    return add_result(self, step);
}

static int reads_on(const Search *self, const Label *label, u32 position) {
    if (label->read_length > self->characters.size - position) return 0;
    for (u32 index = 1; index < label->read_length; index++) {
        if (self->searcher->reads.at[label->read_start + index] != self->characters.at[position + index]) return 0;
    }
    return 1;
}

/* Adds a step along an arc to the path, unless the text or a flag forbids it. */
static Outcome try_arc(Search *self, const Arc *arc) {
    const Label *label = &self->searcher->labels[arc->label];
    const Step *from = &self->path.at[self->path.size - 1];
    const char *written = self->searcher->writes.at + label->written_start;
    Py_ssize_t written_length = (Py_ssize_t)label->written_length;
    u32 position = from->position + label->read_length;
    if (label->read_length > 1 && !reads_on(self, label, from->position)) return GO_ON;
    if (arc->first == OTHER) {
        PyObject *other = other_at(self, position);
        if (!other) return GO_ON;
        Py_ssize_t length = PyUnicode_GetLength(other);
        require(self->work, length > 0 && (size_t)length <= self->characters.size - position);
        position += (u32)length;
        if (label->copies) written = PyUnicode_AsUTF8AndSize(other, &written_length);
        if (!written) {
            PyErr_Clear();
            return DECLINE;
        }
    }
    if (!(arc->next & self->bits.at[position])) return GO_ON;

    Step step = {arc->target, self->searcher->offsets[arc->target], position, 0, from->weight + label->weight,
                 from->clings | label->clings, -1, 0};
    if (step.weight > HEAVIEST || step.weight < -HEAVIEST) return DECLINE;
    if (label->operation) {
        step.feature = label->feature;
        step.held_before = self->settings[label->feature];
        if (!apply_flag(label, &self->settings[label->feature])) return GO_ON;
    }
    self->written.size = from->written;
    append(self->work, &self->written, written, (size_t)written_length);
    step.written = (u32)self->written.size;
    self->steps += 1 + written_length / 64;
    /* Every cycle has an arc that does not lead to a higher number. */
    int may_close_loop = arc->first == NOTHING && arc->target <= from->state;
    PUSH(self->work, self->path, step);

    const Step *earlier = may_close_loop ? earlier_visit(self) : NULL;
    if (!earlier) return arrive(self, &step);
    if (earlier->written != step.written || earlier->weight > step.weight) return DECLINE;
    step_back(self);
    return GO_ON;
}

/* The next arc of a step that may fit the text, or NULL. */
static const Arc *next_arc(const Search *self, Step *step) {
    const Arc *arcs = self->searcher->arcs;
    u32 index = step->next_arc, end = self->searcher->offsets[step->state + 1];
    u32 bit = self->bits.at[step->position];
    while (index < end && arcs[index].first == NOTHING && !(arcs[index].next & bit)) index++;
    if (index == end) return NULL;
    if (arcs[index].first != NOTHING && bit == AT_END) return NULL;
    if (arcs[index].first >= CHARACTER) {
        u32 wanted = CHARACTER + self->characters.at[step->position];
        for (u32 above = end; index < above && arcs[index].first < wanted;) {
            u32 middle = index + (above - index) / 2;
            if (arcs[middle].first < wanted) index = middle + 1;
            else above = middle;
        }
        if (index == end || arcs[index].first != wanted) return NULL;
    }
    step->next_arc = index + 1;
    return &arcs[index];
}

static void begin(Search *self, size_t start, size_t length) {
    Work *work = self->work;
    self->characters.at = self->all + start;
    self->characters.size = length;
    RESERVE(work, self->bits, length + 1);
    for (size_t index = 0; index < length; index++) self->bits.at[index] = BIT_OF(self->characters.at[index]);
    self->bits.at[length] = AT_END;
    self->results.size = self->result_texts.size = 0;
    self->others = NULL;
    self->steps = 0;
    Step first = {.feature = -1};
    PUSH(work, self->path, first);
}

int search(Search *self, size_t start, size_t length) {
    begin(self, start, length);
    Outcome outcome = arrive(self, self->path.at);
    while (self->path.size && outcome == GO_ON) {
        const Arc *arc = next_arc(self, &self->path.at[self->path.size - 1]);
        if (arc) outcome = try_arc(self, arc);
        else step_back(self);
        if (self->steps > self->most_steps) outcome = DECLINE;
        tick(self->work, 1);
    }
    while (self->path.size) step_back(self);
    return outcome == GO_ON;
}
