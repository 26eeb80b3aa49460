"""All bridges together: their assessments, when they reach their limits, and the to-do list."""
