"""The run folder, the cache, the history and prices."""
