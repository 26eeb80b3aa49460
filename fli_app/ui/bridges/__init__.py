"""The Bridges tab and its forms."""
