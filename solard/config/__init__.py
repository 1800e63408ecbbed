"""YAML, checked once into frozen models."""

from solard.config.errors import InputError
from solard.config.load import configured_site, load_config
from solard.config.rig import Site
from solard.config.root import Config

__all__ = ["Config", "InputError", "Site", "configured_site", "load_config"]
