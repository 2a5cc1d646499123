"""The pool that makes the paid calls, here or on a cluster."""
