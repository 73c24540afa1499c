"""Finding a table in a file as people save it: CSV, TSV or a workbook."""
