/* Look-up: searcher.c lays a transducer out, search.c walks it, and answers.c hands the results to Python. */

#ifndef MORPHLS_SEARCH_H
#define MORPHLS_SEARCH_H

#include "kernel.h"

#define SEARCHER "morphls.searcher"

/* The greatest weight of a path, in millionths. Up to here, Python's floats print as the integers do. */
#define HEAVIEST INT64_C(2000000000000000)

typedef struct {
    /* Places in the searcher's `reads` and `writes`. */
    u32 read_start, read_length, written_start, written_length;
    int64_t weight;
    /* A flag diacritic's letter, or 0. Value 0 is none. */
    int operation, feature, value;
    /* Whether it writes the other symbol that it reads, and whether a result with its text must be normalised. */
    int copies, clings;
} Label;

/* What an arc begins to read. A character counts from CHARACTER on. */
enum { NOTHING, OTHER, CHARACTER };

/* A set of what may come next in a text. Several characters share a bit. */
#define AT_END (UINT32_C(1) << 31)
#define BIT_OF(character) (UINT32_C(1) << (character) % 31)

typedef struct {
    u32 first, label, target;
    /* What the target can go on with. Most wrong turns are never taken. */
    u32 next;
} Arc;

/* It never changes, so threads share it. A state's arcs are sorted by `first`. */
typedef struct {
    struct Block *blocks;
    u32 *offsets;
    Arc *arcs;
    char *finals;
    Label *labels;
    Numbers reads;
    Bytes writes;
    size_t feature_count;
    /* Python's `Known.others`, and its NFC. */
    PyObject *others, *composed;
} Searcher;

/* A state on the path that is being tried. */
typedef struct {
    u32 state, next_arc, position, written;
    int64_t weight;
    int clings;
    /* The feature that the arc into it has set, or -1, and what that held before. */
    int feature, held_before;
} Step;

typedef struct {
    size_t start, length;
    int64_t weight;
    /* In UTF-8. It is set once the search is over. */
    const char *text;
} Result;

/* The memory for one search after another. */
typedef struct {
    Work *work;
    const Searcher *searcher;
    Py_ssize_t most_results, most_steps, steps;
    /* The string that holds the texts, with a copy of its characters; and the stretch of these that is looked up. */
    PyObject *string, *others;
    Py_UCS4 *all;
    size_t all_count;
    struct { const Py_UCS4 *at; size_t size; } characters;
    Numbers bits;
    /* For each feature: 0 if it is not set, or its value plus one, which is negated after @N@. */
    int *settings, *earlier_settings;
    LIST(Step) path;
    Bytes written, result_texts;
    LIST(Result) results;
} Search;

Search new_search(Work *work, PyObject *searcher, PyObject *string, Py_ssize_t most_results, Py_ssize_t most_steps);

/* Fills `results` for a stretch of the string, unsorted and with repeats. Returns 0 if it declines the text. */
int search(Search *self, size_t start, size_t length);

#endif
