"""Pictures, as SVG or DOT text."""
