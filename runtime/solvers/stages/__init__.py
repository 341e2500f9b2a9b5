"""The ways of tightening the bounds of a part. `strategy.py` says which run when."""
