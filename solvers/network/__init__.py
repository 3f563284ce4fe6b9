"""The problem as arrays: streets, candidate lines, the fleet, and the loads that are fixed beforehand."""
