"""The ways of tightening the bounds of a part. `problem.py` says which run when."""
