"""Procedures of several solves. Each takes a network, a clock, a report and a start, and gives a result."""
