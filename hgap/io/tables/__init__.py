"""CSV files and workbooks: their cells, headers and numerals."""
