"""Tables of pipes and nodes, as people save them: CSV, TSV or a workbook."""
