"""The general crack-growth engine. Start reading at `run`.

Lengths are inches, stresses are ksi and K is ksi √in. A crack's `length` is a, which is half of a centre crack.

`stepping`, `rainflow_loops`, `strip`, `stretch` and `contact` are compiled where the build finds a compiler.
"""
