"""Case files: TOML, with a unit on every quantity. Each model defines its own keys from these parts."""
