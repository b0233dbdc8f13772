/* What the parts of the kernel share. It is C99 on Python's stable ABI. */

#ifndef MORPHLS_KERNEL_H
#define MORPHLS_KERNEL_H

#define PY_SSIZE_T_CLEAN
#define Py_LIMITED_API 0x030B0000
#include <Python.h>

#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef uint32_t u32;

/* In place of a number. As a label, it reads nothing. */
#define NONE UINT32_MAX

/* ---- work.c ---- */

enum { HELD_ANSWER, HELD_ITEM, HELD_OTHERS, HELD_RESULT, HELD_COUNT };

/* One call from Python. It owns all memory and references, so that `fail` can leave from anywhere. */
typedef struct {
    jmp_buf exit;
    struct Block *blocks;
    PyObject *held[HELD_COUNT];
    PyObject *checkpoint;
    size_t ticks;
    size_t most_states;
} Work;

/* Returns what `body` returns. After `fail`, that is the pending exception, or None if there is none. */
PyObject *run(PyObject *(*body)(Work *, PyObject *), PyObject *arguments);
void fail(Work *work);
/* Fails with a ValueError unless the condition holds. */
void require(Work *work, int condition);
/* Takes over a new reference until the slot is used again. Fails on NULL. */
PyObject *hold(Work *work, int slot, PyObject *object);
/* Lets Ctrl-C and cancellation in. */
void interrupt(Work *work);

static inline void tick(Work *work, size_t steps) {
    work->ticks += steps;
    if (work->ticks > 100000) interrupt(work);
}

void *zeroed(Work *work, size_t count, size_t size);
void *grown(Work *work, void *memory, size_t *room, size_t count, size_t size);
void release(Work *work, void *memory);
void release_all(struct Block *blocks);

#define LIST(type) struct { type *at; size_t size, room; }
#define RESERVE(work, list, count) \
    do { \
        if ((list).room < (count)) (list).at = grown(work, (list).at, &(list).room, count, sizeof *(list).at); \
    } while (0)
#define PUSH(work, list, item) \
    do { \
        RESERVE(work, list, (list).size + 1); \
        (list).at[(list).size] = (item); \
        (list).size++; \
    } while (0)

typedef LIST(u32) Numbers;
typedef LIST(char) Bytes;

u32 *filled(Work *work, size_t count, u32 value);
/* A Python integer below `bound`. */
u32 number_below(Work *work, PyObject *number, size_t bound);
/* Copies of Python buffers, which then cannot change after they have been checked. */
Bytes bytes_of(Work *work, PyObject *buffer);
Numbers numbers_of(Work *work, PyObject *buffer);

/* Most arcs write one byte, which is not worth a call. */
static inline void append(Work *work, Bytes *bytes, const char *more, size_t count) {
    RESERVE(work, *bytes, bytes->size + count);
    if (count == 1) bytes->at[bytes->size] = *more;
    else if (count) memcpy(bytes->at + bytes->size, more, count);
    bytes->size += count;
}

/* Numbers sequences in the order in which they are first seen. With a `width`, all have that length. */
typedef struct {
    size_t width, count, slot_count;
    struct Slot { u32 hash, number_plus_one; } *slots;
    Numbers items, ends;
} Table;

u32 number_in(Work *work, Table *table, const u32 *items, size_t length);
const u32 *items_of(const Table *table, u32 number, size_t *length);
void release_table(Work *work, Table *table);

/* ---- automata.c ---- */

/* The arcs of state s are those from offsets[s] up to offsets[s + 1]. The start is state 0. */
typedef struct {
    Numbers offsets, labels, targets;
    Bytes finals;
} Automaton;

/* An automaton is built state by state: `add_arc` for each arc, and then `end_state`. */
Automaton empty_automaton(Work *work);
void end_state(Work *work, Automaton *automaton, int is_final);
void release_automaton(Work *work, Automaton *automaton);

static inline void add_arc(Work *work, Automaton *automaton, u32 label, u32 target) {
    PUSH(work, automaton->labels, label);
    PUSH(work, automaton->targets, target);
}

/* Copies the four arrays, and checks every index in them. */
Automaton checked_automaton(Work *work, PyObject *const arrays[4], size_t label_count);

/* The indexes of `keys`, grouped by key: those with key k are members[starts[k]] up to members[starts[k + 1]]. */
typedef struct { u32 *starts, *members; } Groups;

Groups grouped(Work *work, const u32 *keys, size_t count, size_t key_count);
void release_groups(Work *work, Groups groups);
/* For each arc, the state that it leaves. */
u32 *arc_sources(Work *work, const Automaton *automaton);
void sort_pairs(uint64_t *pairs, size_t count);

/* ---- subsets.c and minimise.c: each releases its argument ---- */

Automaton determinised(Work *work, Automaton *automaton);
Automaton minimised(Work *work, Automaton *automaton);

/* ---- the functions of the module ---- */

PyObject *checked_offsets(Work *work, PyObject *arguments);
PyObject *of_rows(Work *work, PyObject *arguments);
PyObject *of_paths(Work *work, PyObject *arguments);
PyObject *of_product(Work *work, PyObject *arguments);
PyObject *new_searcher(Work *work, PyObject *arguments);
PyObject *find(Work *work, PyObject *arguments);
PyObject *lines(Work *work, PyObject *arguments);

#endif
