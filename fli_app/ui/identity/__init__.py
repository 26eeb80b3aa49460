"""The forms that keep one record for each bridge."""
