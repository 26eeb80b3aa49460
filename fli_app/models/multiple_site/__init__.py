"""The `multiple-site` model: the probability that holes of a row crack through, with or without corrosion."""
