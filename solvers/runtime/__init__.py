"""What every other folder stands on: arrays, the clock, and compiling."""
