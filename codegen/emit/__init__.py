"""Printing a plan as C."""
