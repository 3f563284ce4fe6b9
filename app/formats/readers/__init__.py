"""Each reader adds what its files say to a Draft."""
