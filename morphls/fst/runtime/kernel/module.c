/* The module `_native`. minimal.py, finder.py and mfst.py call it, and each has the same in Python. */

#include "kernel.h"

/* The same number is in __init__.py. */
#define INTERFACE 2

#define EXPORT(body) \
    static PyObject *call_##body(PyObject *module, PyObject *arguments) { \
        (void)module; \
        return run(body, arguments); \
    }

EXPORT(checked_offsets)
EXPORT(of_rows)
EXPORT(of_paths)
EXPORT(of_product)
EXPORT(new_searcher)
EXPORT(find)
EXPORT(lines)

static PyMethodDef functions[] = {
    {"checked_offsets", call_checked_offsets, METH_VARARGS,
     "(degrees, labels, targets, label_count) -> offsets. Raises ValueError for an index that points to nothing."},
    {"of_rows", call_of_rows, METH_VARARGS,
     "(rows, links, finals, most_states, checkpoint) -> (*arrays, used labels), or None beyond the limit."},
    {"of_paths", call_of_paths, METH_VARARGS, "(count, paths, finals, most_states, checkpoint) -> as of_rows."},
    {"of_product", call_of_product, METH_VARARGS,
     "(*arrays, *stage, most_places, most_states, checkpoint) -> as of_rows."},
    {"searcher", call_new_searcher, METH_VARARGS, "(*arrays, labels, others, composed) -> searcher."},
    {"find", call_find, METH_VARARGS,
     "(searcher, text, most_results, most_steps) -> [(result, weight)] sorted by text, or None if it declines."},
    {"lines", call_lines, METH_VARARGS,
     "(searcher, echoes, texts, weights, best, longest, most_results, most_steps) -> [printed bytes, or the number of "
     "a declined line]. The bytes `echoes` have a line for each of the string `texts`. A line with a NUL is declined."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_native", .m_methods = functions};

PyMODINIT_FUNC PyInit__native(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module && PyModule_AddIntConstant(module, "INTERFACE", INTERFACE) < 0) Py_CLEAR(module);
    return module;
}
