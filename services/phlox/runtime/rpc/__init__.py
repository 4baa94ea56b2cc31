"""gRPC, over real sockets or within one event loop."""
