"""The laboratory: scenarios, simulated traders and markets, and the local cluster."""
