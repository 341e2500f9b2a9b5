"""The ways of tightening the bounds of a part, for a spec that never cancels."""
