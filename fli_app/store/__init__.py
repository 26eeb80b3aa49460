"""Records in SQL: tables, migrations, queries, merging and copying. Nothing here works out a figure."""
