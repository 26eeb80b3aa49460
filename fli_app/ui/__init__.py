"""The window. Widgets show results and collect input, and leave every decision to the services."""
