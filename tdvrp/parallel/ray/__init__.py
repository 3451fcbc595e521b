"""All that touches Ray. Use it through `parallel.runtime`, which keeps a local Ray on loopback.

In a run, the `supervisor` stays in the calling process and owns the `actors`: a `coordinator`,
which plays the rounds, and the `remote_workers`. A sweep's jobs are the tasks of a `batch` instead.
"""
