"""Builds the optional C kernel. All else is in pyproject.toml.

Without a compiler the install goes on, and morphls runs in pure Python. In a checkout,
`python setup.py -q build_ext --inplace` builds the kernel beside its sources.
"""

import os
import sysconfig
from glob import glob

from setuptools import Extension, setup

FOLDER = "morphls/fst/runtime/kernel"

kernel = Extension(
    "morphls.fst.runtime.kernel._native",
    sources=sorted(glob(f"{FOLDER}/*.c")),
    depends=sorted(glob(f"{FOLDER}/*.h")),
    # The kernel's short names must not meet those of other libraries. Windows exports nothing unasked.
    extra_compile_args=[] if os.name == "nt" else ["-fvisibility=hidden"],
    py_limited_api=True,
    optional=True,
)

# A Python without the global interpreter lock has no stable ABI.
if os.environ.get("MORPHLS_NO_KERNEL", "0") not in ("", "0") or sysconfig.get_config_var("Py_GIL_DISABLED"):
    setup()
else:
    setup(ext_modules=[kernel], options={"bdist_wheel": {"py_limited_api": "cp311"}})
