"""From files and Python values to `Sequences`. The ways in are `files.read` and `objects.as_sequences`."""
