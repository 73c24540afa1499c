"""Rows of cells, as people lay them out, become sections, nodes and pipes."""
