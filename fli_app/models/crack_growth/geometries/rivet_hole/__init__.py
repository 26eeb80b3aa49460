"""Corner cracks at a rivet hole: in a single plate, and in a lap joint."""
