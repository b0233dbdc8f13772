/* The results of look-up: sorted, and then as Python objects or as the lines that the commands print. */

#include "search.h"

#include <stdio.h>

/* UTF-8 sorts as its characters do. */
static int by_text(const void *first, const void *second) {
    const Result *a = first, *b = second;
    int order = memcmp(a->text, b->text, a->length < b->length ? a->length : b->length);
    return order ? order : (a->length > b->length) - (a->length < b->length);
}

static int by_weight(const void *first, const void *second) {
    const Result *a = first, *b = second;
    return a->weight == b->weight ? by_text(a, b) : (a->weight > b->weight) - (a->weight < b->weight);
}

/* Most texts have so few results that insertion is quickest. */
static inline void sort(Result *results, size_t count, int (*compare)(const void *, const void *)) {
    if (count > 12) {
        qsort(results, count, sizeof(Result), compare);
        return;
    }
    for (size_t sorted = 1; sorted < count; sorted++) {
        Result result = results[sorted];
        size_t index = sorted;
        for (; index > 0 && compare(&results[index - 1], &result) > 0; index--) results[index] = results[index - 1];
        results[index] = result;
    }
}

/* Sorts the results by text, and keeps the lightest of equal ones. */
static void sort_results(Search *self) {
    Result *results = self->results.at;
    size_t count = self->results.size, kept = 1;
    for (size_t index = 0; index < count; index++) results[index].text = self->result_texts.at + results[index].start;
    if (count < 2) return;
    sort(results, count, by_text);
    for (size_t index = 1; index < count; index++) {
        if (by_text(&results[kept - 1], &results[index])) results[kept++] = results[index];
        else if (results[index].weight < results[kept - 1].weight) results[kept - 1] = results[index];
    }
    self->results.size = kept;
}

static void add_to_list(Work *work, PyObject *list, PyObject *new_item) {
    require(work, PyList_Append(list, hold(work, HELD_ITEM, new_item)) == 0);
}

PyObject *find(Work *work, PyObject *arguments) {
    PyObject *searcher, *text;
    Py_ssize_t most_results, most_steps;
    require(work, PyArg_ParseTuple(arguments, "OUnn", &searcher, &text, &most_results, &most_steps));
    Search self = new_search(work, searcher, text, most_results, most_steps);
    if (!search(&self, 0, self.all_count)) return Py_NewRef(Py_None);
    sort_results(&self);
    PyObject *found = hold(work, HELD_RESULT, PyList_New(0));
    for (size_t index = 0; index < self.results.size; index++) {
        const Result *one = &self.results.at[index];
        add_to_list(work, found, Py_BuildValue("s#L", one->text, (Py_ssize_t)one->length, (long long)one->weight));
    }
    return Py_NewRef(found);
}

typedef struct {
    int has_weights;
    /* How many results are kept, or 0 for all. */
    Py_ssize_t best;
    Bytes printed;
} Printer;

static inline void print(Work *work, Printer *printer, const char *text) {
    append(work, &printer->printed, text, strlen(text));
}

static void print_weight(Work *work, Printer *printer, int64_t weight) {
    char digits[48];
    long long size = weight < 0 ? -weight : weight;
    snprintf(digits, sizeof digits, "\t%s%lld.%06lld", weight < 0 ? "-" : "", size / 1000000, size % 1000000);
    print(work, printer, digits);
}

static void print_answer(Search *self, Printer *printer, const char *input, size_t input_length) {
    Work *work = self->work;
    size_t count = self->results.size;
    if (printer->has_weights || printer->best) sort(self->results.at, count, by_weight);
    if (printer->best > 0 && count > (size_t)printer->best) count = (size_t)printer->best;
    if (!count) {
        append(work, &printer->printed, input, input_length);
        print(work, printer, printer->has_weights ? "\t+?\tinf\n" : "\t+?\n");
    }
    for (size_t index = 0; index < count; index++) {
        const Result *result = &self->results.at[index];
        append(work, &printer->printed, input, input_length);
        print(work, printer, "\t");
        append(work, &printer->printed, result->text, result->length);
        if (printer->has_weights) print_weight(work, printer, result->weight);
        print(work, printer, "\n");
    }
    print(work, printer, "\n");
}

static void flush(Work *work, Printer *printer, PyObject *pieces) {
    if (!printer->printed.size) return;
    add_to_list(work, pieces, PyBytes_FromStringAndSize(printer->printed.at, (Py_ssize_t)printer->printed.size));
    printer->printed.size = 0;
}

/* The length of the line that starts at an index. `*is_plain` says whether it has no NUL. */
static size_t line_length(const Search *self, size_t start, int *is_plain) {
    size_t end = start;
    *is_plain = 1;
    for (; end < self->all_count && self->all[end] != '\n'; end++) *is_plain &= self->all[end] != 0;
    return end - start;
}

PyObject *lines(Work *work, PyObject *arguments) {
    PyObject *searcher, *texts;
    const char *echo;
    Py_ssize_t echoes_size, longest, most_results, most_steps;
    Printer printer = {0};
    require(work, PyArg_ParseTuple(arguments, "Oy#Upnnnn", &searcher, &echo, &echoes_size, &texts, &printer.has_weights,
                                   &printer.best, &longest, &most_results, &most_steps));
    Search self = new_search(work, searcher, texts, most_results, most_steps);
    PyObject *pieces = hold(work, HELD_RESULT, PyList_New(0));
    const char *echoes_end = echo + echoes_size;
    for (size_t start = 0, line = 0; start < self.all_count; line++) {
        int is_plain;
        size_t length = line_length(&self, start, &is_plain);
        const char *echo_end = memchr(echo, '\n', (size_t)(echoes_end - echo));
        require(work, echo_end != NULL);
        if (is_plain && (Py_ssize_t)length <= longest && search(&self, start, length)) {
            sort_results(&self);
            print_answer(&self, &printer, echo, (size_t)(echo_end - echo));
        } else {
            flush(work, &printer, pieces);
            add_to_list(work, pieces, PyLong_FromSize_t(line));
        }
        start += length + 1;
        echo = echo_end + 1;
    }
    flush(work, &printer, pieces);
    return Py_NewRef(pieces);
}
