"""What the services share: bus, codec, settings, serving and metrics."""
