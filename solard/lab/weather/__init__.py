"""The tools behind `solard weather`."""
