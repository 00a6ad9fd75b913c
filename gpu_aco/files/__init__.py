"""Reading the users' tables, as people really save them."""
