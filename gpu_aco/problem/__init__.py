"""From the files' tables to a day of orders under its rules."""
