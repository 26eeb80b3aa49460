"""Reading and writing people's files, with one package for each kind of file."""
