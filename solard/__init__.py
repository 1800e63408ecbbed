"""A solar-tracker controller that maximises net energy.

The commands, their JSON and the file formats are the stable interface. Every module is internal.
"""

__version__ = "0.1.0"
