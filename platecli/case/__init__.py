"""From a TOML file to a resolved case, with located errors."""
