"""Builders and simulations that the tests of several packages share."""
