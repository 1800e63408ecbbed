"""Log analysis, curve fitting, plots and reports."""
