"""Helm, and what it renders of the chart."""

import json
import os
import subprocess
from base64 import b64decode
from functools import cache
from pathlib import Path

import yaml

from tests.support.tools import require_program

CHART = Path(__file__).parents[2] / "helm"
VALUES_FILES = sorted(path.name for path in CHART.glob("values*.yaml"))
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class HelmRefused(Exception):
    pass


def helm(*words, values=None, kubeconfig=os.devnull):
    """It sees no cluster but the one that it is given."""
    require_program("helm", "install it from conda-forge, as kubernetes-helm")
    command = ["helm", *map(str, words), f"--kubeconfig={kubeconfig}"]
    command += [] if values is None else ["--values=-"]
    ran = subprocess.run(
        command,
        input=json.dumps(values),
        env={name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ},
        capture_output=True,
        text=True,
        timeout=240,
    )
    if ran.returncode:
        raise HelmRefused(ran.stdout + ran.stderr)
    return ran.stdout


def render(file="values.yaml", release="phlox", **values):
    return _render(file, release, json.dumps(values))


@cache
def _render(file, release, values):
    words = ["template", release, CHART, "--namespace=trading", "--kube-version=1.27.0"]
    text = helm(*words, f"--values={CHART / file}", values=json.loads(values))
    return Release(each for each in yaml.load_all(text, _LOADER) if each)


class Release(list):
    """Its objects."""

    def of(self, kind):
        return {each["metadata"]["name"]: each for each in self if each["kind"] == kind}

    def pods(self):
        """Each pod's metadata and spec, by the name of the object that makes it."""
        found = {}
        for each in self:
            spec = each.get("spec", {})
            pod = spec.get("jobTemplate", each).get("spec", {}).get("template")
            if pod or each["kind"] == "Pod":
                found[each["metadata"]["name"]] = pod or each
        return found

    def selected(self, labels):
        """The names in `pods` of those that have all these labels."""
        pods = self.pods().items()
        return [name for name, pod in pods if labels.items() <= pod["metadata"]["labels"].items()]

    def secret(self, name, key):
        return b64decode(self.of("Secret")[name]["data"][key])


def containers(pod):
    return [*pod["spec"].get("initContainers", ()), *pod["spec"]["containers"]]


def variables(pod):
    """Of its last container, where they are given outright."""
    return {each["name"]: each.get("value") for each in containers(pod)[-1]["env"]}


def component(pod):
    return pod["metadata"]["labels"]["app.kubernetes.io/component"]
