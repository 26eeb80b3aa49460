"""Any file as a grid of text cells: CSV and other text, XLSX, XLS, ODS and the clipboard."""
