"""What a string and a comment look like, for code that reads text without parsing it."""

import re

STRING = r'"(?:[^"\\\n]|\\.)*+"'
STRING_OR_REST = STRING + "?"
"""Takes in the rest of the line if the string is not closed, so that searching for strings takes linear time."""
SPACE = re.compile(r"(?:[ \t\n]+|//.*)*+")
"""White space and comments."""
