"""What Python users call, and the choice of how a problem is solved. Import it from `automotif`."""
