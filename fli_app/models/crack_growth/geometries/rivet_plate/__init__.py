"""A plate with three rivet holes, whose K comes from finite elements."""
