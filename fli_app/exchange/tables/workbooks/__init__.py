"""The readers of each format of workbook, and what they share. `tables/workbook.py` chooses among them."""
