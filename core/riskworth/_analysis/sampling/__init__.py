"""Draws of the uncertain inputs, plain and weighted."""
