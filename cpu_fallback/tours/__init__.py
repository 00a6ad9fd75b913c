"""The search over tours: routes of any sequence, on own or hired trucks. `structs/tours.py` has the terms."""
