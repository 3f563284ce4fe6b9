"""Work that takes processor time. It runs in child processes, where it stalls no one and can be killed."""
