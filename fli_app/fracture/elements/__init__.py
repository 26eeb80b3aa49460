"""K of a cracked plate by plane-stress finite elements.

The plate is symmetric about the line of its crack, so only its upper half is meshed. The load need not be symmetric.
"""
