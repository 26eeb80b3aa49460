"""Files of crack length against cycles, from the lab's crack-growth tests."""
