"""What formats and conventions share: the table, parsers for cells and column names, and size limits."""
