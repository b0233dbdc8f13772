"""DATR, the language of default inheritance (Evans & Gazdar 1996)."""
