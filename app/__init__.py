"""The service around the solvers: HTTP, stored jobs, files and the command. All of it is internal."""
