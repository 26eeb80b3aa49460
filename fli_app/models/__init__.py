"""The models that a case file or the Models tab can run. Each has a folder, and `registry` lists them."""
