"""The `rate-fit` model: a rate law fitted to a file of crack-growth tests, as the Lab tab fits one."""
