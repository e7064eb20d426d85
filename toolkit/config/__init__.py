"""From a YAML file to the recipes of single instances. docs/configs.md is the reference."""
