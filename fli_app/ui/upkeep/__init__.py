"""A bridge's inspections, crack studies and decisions: their forms, the timeline, and the action that follows."""
