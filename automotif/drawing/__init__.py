"""Pictures of automata: DOT through pydot, and images through the Graphviz inside pygraphviz."""
