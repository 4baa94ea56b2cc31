"""The network policies let through every call that a pod is set up to make, and little else."""

import json
import re

import pytest

from phlox.runtime.settings import Settings
from tests.deploy.chart import containers, render
from tests.deploy.test_chart import EVERYTHING

NEIGHBOUR, STRANGER = "a pod of this namespace", "a pod of another"


class Network:
    """Reads NetworkPolicies as Kubernetes defines them. An end is a name in `Release.pods`."""

    def __init__(self, release):
        self._release, self._pods = release, release.pods()

    def allows(self, caller, called, port, protocol="TCP"):
        wanted = {"port": port, "protocol": protocol}
        return self._passes(caller, "egress", "to", called, wanted) and self._passes(
            called, "ingress", "from", caller, wanted
        )

    def _passes(self, pod, direction, side, other, wanted):
        policies = [
            each["spec"]
            for each in self._release.of("NetworkPolicy").values()
            if pod in self._release.selected(each["spec"]["podSelector"]["matchLabels"])
            and direction.title() in each["spec"]["policyTypes"]
        ]
        return not policies or any(
            (not rule.get("ports") or wanted in rule["ports"])
            and (not rule.get(side) or any(self._is(other, peer) for peer in rule[side]))
            for policy in policies
            for rule in policy.get(direction) or ()
        )

    def _is(self, pod, peer):
        match peer:
            case {"podSelector": {"matchLabels": labels}}:
                return pod in self._release.selected(labels)
            case {"podSelector": {}}:
                return pod != STRANGER
        return peer == {"namespaceSelector": {}}


@pytest.fixture
def release():
    return render("values-ha.yaml", **EVERYTHING)


def test_every_address_that_a_pod_is_given_can_be_looked_up_and_reached(release):
    network, calls = Network(release), 0
    for name, pod in release.pods().items():
        given = json.dumps(containers(pod))
        if name == "phlox-kafka":
            given += json.dumps(release.of("ConfigMap")[name]["data"])
        for host, port in set(re.findall(r"(phlox-[a-z-]+):(\d+)", given)):
            service = release.of("Service")[host]["spec"]
            assert int(port) in [each["port"] for each in service["ports"]]
            assert network.allows(name, STRANGER, 53, "UDP")
            for called in release.selected(service["selector"]):
                assert network.allows(name, called, int(port)), (name, called, port)
                calls += 1
    assert calls > 40


def test_others_reach_only_members_ports_and_metrics(release):
    network = Network(release)

    def open_to(caller):
        return {
            port["containerPort"]
            for name, pod in release.pods().items()
            for port in containers(pod)[-1].get("ports", ())
            if network.allows(caller, name, port["containerPort"], port["protocol"])
        }

    assert open_to(STRANGER) == {9100}
    assert open_to(NEIGHBOUR) == {7700, 7701, 7702, 7703, 7710, 7711, 7736, 7739, 7798, 9100}
    assert open_to("phlox-matching-a") == {9092}
    assert open_to("phlox-redis") == set()
    assert not any(network.allows(name, STRANGER, 443) for name in release.pods())


def test_an_extra_port_is_in_the_service_too(release):
    ports = release.of("Service")["phlox-market-data"]["spec"]["ports"]
    assert {"name": "feed", "port": 7711, "protocol": "UDP"} in ports


def test_the_users_own_stores_are_reached_on_their_ports_and_no_members_means_none():
    release = render(
        "values-strimzi.yaml",
        awayMarkets={"enabled": False, "address": "[::1]:8443"},
        networkPolicy={"members": [], "monitoring": []},
    )
    network = Network(release)

    def reached_by(name):
        return {port for port in (1, 9093, 6379, 8443) if network.allows(name, STRANGER, port)}

    assert reached_by("phlox-risk") == {9093, 6379}
    assert reached_by("phlox-router") == {9093, 8443}
    for port in (7700, 9100):
        assert not network.allows(NEIGHBOUR, "phlox-order-entry", port)


@pytest.mark.parametrize("is_on", [True, False])
def test_members_reach_fix_only_while_it_is_on(is_on):
    release = render(fix={"enabled": is_on})
    ports = release.of("Service")["phlox-order-entry"]["spec"]["ports"]
    assert (7736 in [each["port"] for each in ports]) == is_on
    assert Network(release).allows(NEIGHBOUR, "phlox-order-entry", 7736) == is_on


def test_the_binary_feeds_get_their_settings_and_their_ports():
    udp = ["depth=10.0.0.7:18000+", "topo=10.0.0.7:19000"]
    feeds = {"passwordHashes": ["a" * 64], "udp": udp, "requestSources": ["10.0.0.0/8"]}
    release = render(feeds=feeds, partitions=4)
    pod = release.of("Deployment")["phlox-market-data"]["spec"]["template"]["spec"]
    given = {each["name"]: each["value"] for each in pod["containers"][0]["env"]}
    read = Settings.from_environment({k: v for k, v in given.items() if "_FEED_" in k}).feeds
    assert (len(read.destinations), str(*read.request_sources)) == (2, "10.0.0.0/8")
    ports = release.of("Service")["phlox-market-data"]["spec"]["ports"]
    assert [(each["port"], each["protocol"]) for each in ports[1:]] == [
        (read.soup_port, "TCP"),
        (read.request_port, "UDP"),
    ]
    assert Network(release).allows(NEIGHBOUR, "phlox-market-data", read.soup_port)
    egress = release.of("NetworkPolicy")["phlox-market-data"]["spec"]["egress"][-1]["ports"]
    assert [(each["port"], each["endPort"]) for each in egress] == [(18000, 18003), (19000, 19000)]
