"""The five stages, and the driver that chains them."""
