"""Records in SQL: tables, migrations and queries. Nothing here decides or derives anything."""
