"""Settings for all tests."""

import os
import sys

# Many tests start morphls as a process, and each would otherwise compile all of its source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
