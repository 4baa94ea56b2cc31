"""Helm installs and upgrades the chart on a real API server, with its controllers and scheduler.

The tests follow one release through its life, in order.
"""

import json
from hashlib import sha256

import pytest

from phlox.lab.cluster.process import wait_until
from tests.deploy.chart import CHART, HelmRefused, Release, component, helm, render, variables
from tests.deploy.control_plane import ControlPlane
from tests.deploy.stage import PATIENCE_SECONDS
from tests.deploy.test_chart import EVERYTHING, FIVE

pytestmark = [pytest.mark.cluster, pytest.mark.timeout(600)]

VALUES = {
    **{name: EVERYTHING[name] for name in ("traders", "jobs", "orderEntry", "marketData")},
    "matching": {"replicas": 3},
    "monitoring": {"dashboard": {"enabled": True}},
}


def named(kind, name, labels, **rest):
    return {"apiVersion": "v1", "kind": kind, "metadata": {"name": name, "labels": labels}, **rest}


@pytest.fixture(scope="module")
def plane(tmp_path_factory):
    with ControlPlane(tmp_path_factory.mktemp("kubernetes")).running("trading") as plane:
        room = {"allocatable": {"cpu": "16", "memory": "64Gi", "pods": "110"}}
        plane.create(
            named("Namespace", "trading", {"pod-security.kubernetes.io/enforce": "restricted"}),
            *(named("Node", name, {"kubernetes.io/hostname": name}, status=room) for name in "xyz"),
        )
        plane.notes = upgrade(plane)
        yield plane


def upgrade(plane, **values):
    words = ["upgrade", "--install", "phlox", CHART, f"--values={CHART / 'values-ha.yaml'}"]
    return helm(*words, values=VALUES | values, kubeconfig=plane.kubeconfig)


def installed(plane):
    return Release(plane.get("secrets,deployments,statefulsets,jobs"))


def test_every_pod_is_admitted_as_restricted_and_the_lanes_get_different_nodes(plane):
    assert "create job load-1 --from=cronjob/phlox-load" in plane.notes
    for job in ("load", "verify", "scale"):
        plane.kubectl("create", "job", f"{job}-1", f"--from=cronjob/phlox-{job}")
    test = render().of("Pod")["phlox-test"]
    plane.create(test)
    wanted = FIVE | {"away-markets", "traders", "kafka", "redis"}
    wanted |= {"setup", "test", "load", "verify", "scale"}
    lanes = {}

    def all_are_placed():
        pods = plane.get("pods")
        shards = [pod for pod in pods if component(pod) == "matching" and "nodeName" in pod["spec"]]
        for shard in shards:
            lane = shard["metadata"]["labels"]["phlox/lane"]
            lanes.setdefault(lane, set()).add(shard["spec"]["nodeName"])
        return set(map(component, pods)) == wanted and len(shards) == 6

    assert wait_until(all_are_placed, PATIENCE_SECONDS), plane.kubectl("get", "events")
    assert lanes["a"].isdisjoint(lanes["b"])
    lax = test["spec"] | {"securityContext": {}}
    with pytest.raises(ChildProcessError, match="violates PodSecurity"):
        plane.create(named("Pod", "lax", {}, spec=lax))


def test_an_upgrade_keeps_the_secrets_restarts_nothing_and_runs_setup_again(plane):
    before = installed(plane)
    upgrade(plane)
    after = installed(plane)
    for name in ("phlox-credentials", "phlox-tls"):
        assert after.of("Secret")[name]["data"] == before.of("Secret")[name]["data"]
    for name in before.of("Deployment") | before.of("StatefulSet"):
        assert after.pods()[name] == before.pods()[name]
    [new] = after.of("Job").keys() - before.of("Job").keys()
    [old] = before.of("Job").keys() - after.of("Job").keys()
    assert (old[:13], new[:13]) == ("phlox-setup-1", "phlox-setup-2")


def test_a_new_token_and_a_new_name_reach_the_pods_under_the_same_authority(plane):
    before, token = installed(plane), "the-next-staff-token"
    patch = json.dumps({"stringData": {"staff-token": token}})
    plane.kubectl("patch", "secret", "phlox-credentials", f"--patch={patch}")
    upgrade(plane, tls={"extraNames": ["exchange.example"]})
    after = installed(plane)
    hashes = variables(after.pods()["phlox-risk"])["PHLOX_STAFF_TOKEN_HASHES"]
    assert hashes == sha256(token.encode()).hexdigest()
    assert after.secret("phlox-tls", "ca.crt") == before.secret("phlox-tls", "ca.crt")
    assert after.secret("phlox-tls", "tls.crt") != before.secret("phlox-tls", "tls.crt")
    assert after.pods()["phlox-redis"] != before.pods()["phlox-redis"]


def test_the_number_of_brokers_cannot_change(plane):
    with pytest.raises(HelmRefused, match=r"kafka\.replicas must stay 3"):
        upgrade(plane, kafka={"replicas": 1})


def test_the_secrets_outlast_an_uninstall_and_serve_the_next_install(plane):
    before = installed(plane).of("Secret")["phlox-credentials"]["data"]
    helm("uninstall", "phlox", kubeconfig=plane.kubeconfig)
    assert not plane.get("deployments")
    upgrade(plane, matching={"autoscaling": {"enabled": True}})
    assert installed(plane).of("Secret")["phlox-credentials"]["data"] == before
    assert len(plane.get("horizontalpodautoscalers")) == 2
