"""Takes the place of `phlox serve`: logs its settings and its stop, and answers health checks."""

import json
import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import grpc
from grpc_health.v1 import health, health_pb2_grpc


def serve():
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
    settings = {name: value for name, value in os.environ.items() if name.startswith("PHLOX_")}
    started = time.time()
    server = grpc.server(ThreadPoolExecutor(1))
    health_pb2_grpc.add_HealthServicer_to_server(health.HealthServicer(), server)
    server.add_insecure_port(f"127.0.0.1:{settings['PHLOX_PORT']}")
    ready = time.time()
    server.start()
    signal.sigwait([signal.SIGTERM])
    print(json.dumps(settings | {"started": started, "ready": ready, "stopped": time.time()}))


if sys.argv[1] != "setup":
    serve()
