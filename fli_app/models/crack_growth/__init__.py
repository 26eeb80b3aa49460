"""The `crack-growth` model: the life of one crack, from a geometry, a rate law and a loading."""
