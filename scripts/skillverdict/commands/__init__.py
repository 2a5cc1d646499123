"""One module per command: options in, one call, output out."""
