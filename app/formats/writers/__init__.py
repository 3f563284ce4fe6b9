"""Each writer turns a problem and its solution into the bytes of one file."""
