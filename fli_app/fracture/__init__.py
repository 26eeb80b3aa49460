"""Fracture mechanics: geometries, rate laws, crack growth, and the reduction and fitting of tests.

Lengths are in inches, stresses in ksi, forces in kips and stress intensities in ksi√in, as everywhere inside FLI.
In this package a `length` is always the a of the equations: the half length of a centre crack, and the distance from
the load line in a compact specimen. A `ratio` that goes with a load is the load ratio R.
"""
