"""One module a file format, each from text to `Records`; `detection` chooses among them."""
