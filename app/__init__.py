"""The service around the solvers: HTTP, stored jobs, files and the command. All of it is internal."""

import os

# Each of these libraries would start a thread for every processor of the host, whatever the container's
# quota, and reads its variable when it is first imported. The search starts its own threads.
for _library in ("OPENBLAS", "OMP", "MKL", "NUMBA"):
    os.environ.setdefault(f"{_library}_NUM_THREADS", "1")
