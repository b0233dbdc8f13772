/* Memory, references and failure for the length of one call, and a hash table. */

#include "kernel.h"

/* Precedes each allocation. Two pointers keep what follows aligned for 64-bit numbers. */
struct Block {
    struct Block *previous, *next;
};

static PyObject *attempt(Work *work, PyObject *(*body)(Work *, PyObject *), PyObject *arguments) {
    if (setjmp(work->exit)) return PyErr_Occurred() ? NULL : Py_NewRef(Py_None);
    return body(work, arguments);
}

PyObject *run(PyObject *(*body)(Work *, PyObject *), PyObject *arguments) {
    Work *work = calloc(1, sizeof(Work));
    if (!work) return PyErr_NoMemory();
    PyObject *result = attempt(work, body, arguments);
    release_all(work->blocks);
    for (int slot = 0; slot < HELD_COUNT; slot++) Py_XDECREF(work->held[slot]);
    free(work);
    return result;
}

void fail(Work *work) {
    longjmp(work->exit, 1);
}

void require(Work *work, int condition) {
    if (condition) return;
    if (!PyErr_Occurred()) PyErr_SetString(PyExc_ValueError, "this is not a well-formed automaton");
    fail(work);
}

PyObject *hold(Work *work, int slot, PyObject *object) {
    require(work, object != NULL);
    Py_XDECREF(work->held[slot]);
    return work->held[slot] = object;
}

void interrupt(Work *work) {
    work->ticks = 0;
    if (PyErr_CheckSignals() < 0) fail(work);
    if (work->checkpoint) {
        PyObject *nothing = PyObject_CallNoArgs(work->checkpoint);
        require(work, nothing != NULL);
        Py_DECREF(nothing);
    }
}

static void *resized(Work *work, void *memory, size_t count, size_t size) {
    struct Block *old = memory ? (struct Block *)memory - 1 : NULL, *block = NULL;
    /* Everything is indexed by 32-bit numbers. */
    if (count < NONE && count < SIZE_MAX / 2 / size) block = realloc(old, sizeof(struct Block) + count * size);
    if (!block) {
        PyErr_NoMemory();
        fail(work);
    }
    if (!memory) {
        block->previous = NULL;
        block->next = work->blocks;
    }
    if (block->previous) block->previous->next = block;
    else work->blocks = block;
    if (block->next) block->next->previous = block;
    return block + 1;
}

void *zeroed(Work *work, size_t count, size_t size) {
    void *memory = resized(work, NULL, count, size);
    return memset(memory, 0, count * size);
}

void *grown(Work *work, void *memory, size_t *room, size_t count, size_t size) {
#ifdef MORPHLS_EXACT_ROOM /* For the fuzzer: spare room would hide a step past the end from the sanitizer. */
    size_t ample = 0;
#else
    size_t ample = *room + *room / 2 + 16;
#endif
    *room = count > ample ? count : ample;
    return resized(work, memory, *room, size);
}

void release(Work *work, void *memory) {
    if (!memory) return;
    struct Block *block = (struct Block *)memory - 1;
    if (block->previous) block->previous->next = block->next;
    else work->blocks = block->next;
    if (block->next) block->next->previous = block->previous;
    free(block);
}

void release_all(struct Block *blocks) {
    while (blocks) {
        struct Block *next = blocks->next;
        free(blocks);
        blocks = next;
    }
}

u32 *filled(Work *work, size_t count, u32 value) {
    u32 *numbers = resized(work, NULL, count, sizeof(u32));
    for (size_t index = 0; index < count; index++) numbers[index] = value;
    return numbers;
}

u32 number_below(Work *work, PyObject *number, size_t bound) {
    require(work, number != NULL);
    size_t value = PyLong_AsSize_t(number);
    require(work, value < bound);
    return (u32)value;
}

Bytes bytes_of(Work *work, PyObject *buffer) {
    Py_buffer view;
    /* The memory view keeps the buffer in place, and is released even if the copy fails. */
    PyObject *whole = hold(work, HELD_ITEM, PyMemoryView_FromObject(buffer));
    require(work, PyObject_GetBuffer(whole, &view, PyBUF_SIMPLE) == 0);
    const char *start = view.buf;
    size_t size = (size_t)view.len;
    PyBuffer_Release(&view);
    Bytes bytes = {resized(work, NULL, size, 1), size, size};
    if (size) memcpy(bytes.at, start, size);
    return bytes;
}

Numbers numbers_of(Work *work, PyObject *buffer) {
    Bytes bytes = bytes_of(work, buffer);
    require(work, bytes.size % sizeof(u32) == 0);
    Numbers numbers = {(void *)bytes.at, bytes.size / sizeof(u32), bytes.size / sizeof(u32)};
    return numbers;
}

static void double_slots(Work *work, Table *table) {
    size_t count = table->slot_count ? 2 * table->slot_count : 64;
    struct Slot *slots = zeroed(work, count, sizeof(struct Slot));
    for (size_t old = 0; old < table->slot_count; old++) {
        if (!table->slots[old].number_plus_one) continue;
        size_t index = table->slots[old].hash & (count - 1);
        while (slots[index].number_plus_one) index = (index + 1) & (count - 1);
        slots[index] = table->slots[old];
    }
    release(work, table->slots);
    table->slots = slots;
    table->slot_count = count;
}

u32 number_in(Work *work, Table *table, const u32 *items, size_t length) {
    if (table->count >= table->slot_count / 4 * 3) double_slots(work, table);
    uint64_t mixed = length;
    for (size_t index = 0; index < length; index++) {
        mixed = (mixed ^ (mixed >> 29) ^ items[index]) * UINT64_C(0x9E3779B97F4A7C15);
    }
    u32 hash = (u32)(mixed >> 32);
    size_t index = hash & (table->slot_count - 1);
    for (; table->slots[index].number_plus_one; index = (index + 1) & (table->slot_count - 1)) {
        if (table->slots[index].hash != hash) continue;
        u32 number = table->slots[index].number_plus_one - 1;
        size_t known_length;
        const u32 *known = items_of(table, number, &known_length);
        if (known_length == length && !memcmp(known, items, length * sizeof(u32))) return number;
    }
    for (size_t item = 0; item < length; item++) PUSH(work, table->items, items[item]);
    if (!table->width) PUSH(work, table->ends, (u32)table->items.size);
    table->slots[index].hash = hash;
    table->slots[index].number_plus_one = (u32)++table->count;
    return (u32)table->count - 1;
}

const u32 *items_of(const Table *table, u32 number, size_t *length) {
    if (table->width) {
        *length = table->width;
        return table->items.at + number * table->width;
    }
    size_t start = number ? table->ends.at[number - 1] : 0;
    *length = table->ends.at[number] - start;
    return table->items.at + start;
}

void release_table(Work *work, Table *table) {
    release(work, table->slots);
    release(work, table->items.at);
    release(work, table->ends.at);
}
