"""The speed and quality targets, and their measurement: `python -m bench --help`."""
