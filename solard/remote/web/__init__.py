"""The web page, its JSON routes and `/metrics`."""
