"""The tools behind `solard analyze`."""
