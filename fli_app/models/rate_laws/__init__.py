"""The `[law]` table that the models share: its keys, and the material that it stands for."""
