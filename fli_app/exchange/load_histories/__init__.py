"""Files of loads or strains against time, which a crack-growth case is run under."""
