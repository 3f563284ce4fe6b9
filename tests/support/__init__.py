"""Real processes, a real PostgreSQL and made-up problems, for the tests and the benchmarks."""
