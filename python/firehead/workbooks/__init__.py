"""Workbooks and table files: recalculating, writing, reading and exporting them."""
