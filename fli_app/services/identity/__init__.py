"""Keeping one record for each bridge: joining two, telling them apart, parting them, and moving an entry."""
