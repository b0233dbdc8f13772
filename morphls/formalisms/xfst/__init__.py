"""Scripts of xfst and foma, and files of regular expressions."""
