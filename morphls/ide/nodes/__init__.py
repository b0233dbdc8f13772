"""The editor's answers about the nodes of default inheritance, in whatever file they stand."""
