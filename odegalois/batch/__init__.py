"""Many operators at once, in worker processes that a timeout can stop."""

MAX_JOBS = 1024
