"""The compiled search for route choice: annealing on the routes themselves, and on their vehicles."""
