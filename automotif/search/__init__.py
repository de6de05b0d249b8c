"""The product automaton, marked lazily on arrays. docs/design.md walks through it."""
