"""A real Kubernetes control plane on loopback. It has no kubelet, so its pods never start."""

import json
import os
import secrets
import subprocess
from contextlib import ExitStack, contextmanager, suppress

from phlox.lab.cluster import free_base_port
from phlox.lab.cluster.process import Process, failure, wait_until
from tests.deploy.stage import PATIENCE_SECONDS
from tests.support.tools import require_program

_PACKAGES = {
    "etcd": "etcd",
    "kubectl": "kubernetes-client",
    "kube-apiserver": "kubernetes-server",
    "kube-controller-manager": "kubernetes-server",
    "kube-scheduler": "kubernetes-server",
}


class ControlPlane:
    def __init__(self, directory):
        self.kubeconfig = directory / "kubeconfig"
        self._directory = directory
        # Nothing in it can name another cluster.
        self._environment = {"PATH": os.environ["PATH"], "HOME": str(directory)}

    def kubectl(self, *words, given=None):
        command = ["kubectl", f"--kubeconfig={self.kubeconfig}", "--request-timeout=60s", *words]
        ran = subprocess.run(
            command, input=json.dumps(given), env=self._environment, capture_output=True, text=True
        )
        if ran.returncode:
            raise ChildProcessError(ran.stderr)
        return ran.stdout

    def create(self, *objects):
        self.kubectl("create", "-f-", given={"apiVersion": "v1", "kind": "List", "items": objects})

    def get(self, kinds):
        return json.loads(self.kubectl("get", kinds, "-ojson"))["items"]

    @contextmanager
    def running(self, namespace):
        for program, package in _PACKAGES.items():
            require_program(program, f"install it from conda-forge, as {package}")
        require_program("openssl", "install it with `apt install openssl`")
        port = free_base_port()
        etcd, peers = (f"http://127.0.0.1:{port + offset}" for offset in (1, 2))
        key, certificate, tokens = self._make_credentials(port, namespace)
        with ExitStack() as stack:

            def start(program, *flags):
                log = self._directory / f"{program}.log"
                process = Process(log.with_suffix(".pid"), log)
                process.spawn([program, *flags], self._environment)
                stack.callback(process.kill)
                return process

            start(
                "etcd",
                f"--data-dir={self._directory / 'etcd'}",
                f"--listen-client-urls={etcd}",
                f"--advertise-client-urls={etcd}",
                f"--listen-peer-urls={peers}",
                f"--initial-advertise-peer-urls={peers}",
                f"--initial-cluster=default={peers}",
            )
            server = start(
                "kube-apiserver",
                f"--etcd-servers={etcd}",
                "--bind-address=127.0.0.1",
                "--advertise-address=127.0.0.1",
                "--endpoint-reconciler-type=none",
                f"--secure-port={port}",
                f"--tls-cert-file={certificate}",
                f"--tls-private-key-file={key}",
                f"--token-auth-file={tokens}",
                "--anonymous-auth=false",
                "--service-account-issuer=test",
                f"--service-account-key-file={key}",
                f"--service-account-signing-key-file={key}",
                "--service-cluster-ip-range=10.96.0.0/24",
                # Its nodes would be tainted until a kubelet spoke for them.
                "--disable-admission-plugins=TaintNodesByCondition",
            )
            wait_until(lambda: server.pid is None or self._is_ready(), PATIENCE_SECONDS)
            if not self._is_ready():
                raise failure("kube-apiserver is not ready", self._directory / "kube-apiserver.log")
            alone = (f"--kubeconfig={self.kubeconfig}", "--secure-port=0", "--leader-elect=false")
            start("kube-scheduler", *alone)
            controllers = "--controllers=deployment,replicaset,statefulset,job"
            start("kube-controller-manager", *alone, controllers)
            yield self

    def _make_credentials(self, port, namespace):
        key, certificate, tokens = (self._directory / name for name in ("key", "crt", "tokens"))
        request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
        request += ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
        subprocess.run(request, check=True, capture_output=True)
        token = secrets.token_hex()
        tokens.write_text(f"{token},test,test,system:masters\n")
        server = {"server": f"https://127.0.0.1:{port}", "certificate-authority": str(certificate)}
        context = {"cluster": "test", "user": "test", "namespace": namespace}
        config = {
            "apiVersion": "v1",
            "kind": "Config",
            "current-context": "test",
            "clusters": [{"name": "test", "cluster": server}],
            "users": [{"name": "test", "user": {"token": token}}],
            "contexts": [{"name": "test", "context": context}],
        }
        self.kubeconfig.touch(0o600)
        self.kubeconfig.write_text(json.dumps(config))
        return key, certificate, tokens

    def _is_ready(self):
        with suppress(ChildProcessError):
            return self.kubectl("get", "--raw=/readyz") == "ok"
        return False
