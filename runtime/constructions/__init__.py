"""The paper's reductions from constraint satisfaction."""
