"""The chart renders to valid objects that have the properties it promises, or refuses clearly."""

import json
import re
import subprocess
from functools import cache
from hashlib import sha256

import jsonschema
import pytest
import yaml
from kubernetes_validate import utils
from kubernetes_validate.utils import SchemaNotFoundError, ValidationError, validate

from tests.deploy.chart import (
    CHART,
    VALUES_FILES,
    HelmRefused,
    component,
    containers,
    helm,
    render,
    variables,
)
from tests.support.tools import require_program

ON = {"enabled": True}
FIVE = {"order-entry", "market-data", "risk", "router", "matching"}
EVERYTHING = {
    "traders": ON,
    "console": ON | {"hosts": ["console.example"]},
    "orderEntry": {"extraPorts": [{"name": "own", "port": 7710}], "env": {"PHLOX_LANE": "own"}},
    "marketData": {"extraPorts": [{"name": "feed", "port": 7711, "protocol": "UDP"}]},
    "matching": {"autoscaling": ON, "laneNodeSelectors": {"b": {"pool": "west"}}},
    "monitoring": {"serviceMonitor": ON, "prometheusRule": ON, "dashboard": ON},
    "jobs": {"resultsClaim": "results", "load": ON, "verify": ON, "scale": ON},
    "env": {"PHLOX_SNAPSHOT_BYTES": 16_777_216_000, "PHLOX_LANE": "all"},
    "kafka": {"config": {"log.segment.bytes": 1_073_741_824}},
    "reference": {"classes": [{"symbol": "ABC", "settings": {"opening_delay_ms": 1_000_000}}]},
    "nodeSelector": {"kind": "fast"},
    "imagePullSecrets": [{"name": "registry"}],
    "podAnnotations": {"owner": "desk"},
    "priorityClassName": "high",
}


@pytest.fixture
def release():
    return render("values-ha.yaml", **EVERYTHING)


@pytest.fixture(scope="module", autouse=True)
def schemas_are_read_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(utils, "schema_contents", cache(utils.schema_contents))
        yield


def closed(optional=(), **properties):
    required = [name for name in properties if name not in optional]
    only = {"type": "object", "additionalProperties": False}
    return only | {"properties": properties, "required": required}


def several(item):
    return {"type": "array", "items": item, "minItems": 1}


TEXT = {"type": "string"}
TEXTS = {"type": "object", "additionalProperties": TEXT}
DURATION = {"type": "string", "pattern": "^[0-9]+[smh]$"}
ALERT = closed(
    ["for", "keep_firing_for"],
    alert=TEXT,
    expr=TEXT,
    labels=TEXTS,
    annotations=TEXTS,
    **{"for": DURATION, "keep_firing_for": DURATION},
)
# The part of the Prometheus Operator's two kinds that the chart may use.
OPERATOR_SPECS = {
    "ServiceMonitor": closed(
        selector=closed(matchLabels=TEXTS),
        jobLabel=TEXT,
        endpoints=several(closed(port=TEXT, interval=DURATION)),
    ),
    "PrometheusRule": closed(groups=several(closed(name=TEXT, rules=several(ALERT)))),
}


def check(each):
    """Against the oldest Kubernetes that the chart takes."""
    if each["apiVersion"] == "monitoring.coreos.com/v1":
        jsonschema.validate(each["spec"], OPERATOR_SPECS[each["kind"]])
        each = {name: part for name, part in each.items() if name != "spec"}
        each |= {"apiVersion": "v1", "kind": "ConfigMap"}
    validate(each, "1.27", strict=True)


@pytest.mark.parametrize("file", VALUES_FILES)
def test_each_values_file_lints_and_renders_to_valid_objects(file):
    assert "0 chart(s) failed" in helm("lint", "--strict", CHART, f"--values={CHART / file}")
    assert {component(pod) for pod in render(file).pods().values()} >= FIVE
    for each in render(file):
        check(each)


def test_every_option_at_once_renders_to_valid_objects(release):
    assert len({(each["kind"], each["metadata"]["name"]) for each in release}) == len(release)
    for each in release:
        check(each)


def test_an_unknown_field_or_kind_is_not_valid(release):
    risk, monitor = release.of("Deployment")["phlox-risk"], release.of("ServiceMonitor")
    with pytest.raises(ValidationError):
        check(risk | {"spec": risk["spec"] | {"replica": 1}})
    with pytest.raises(SchemaNotFoundError):
        check(risk | {"kind": "Deploymint"})
    with pytest.raises(jsonschema.ValidationError):
        check(monitor["phlox-metrics"] | {"spec": {"endpoint": []}})


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"matchng": {}}, "matchng"),
        ({"risk": {"resources": {"limit": {}}}}, "limit"),
        ({"matching": {"lanes": 3}}, "lanes"),
        ({"kafka": {"replicas": 2}}, "replicas"),
        ({"env": {"PHLOX_SCHEDULE": True}}, "PHLOX_SCHEDULE"),
        ({"auth": {"staffTokenHashes": ["a-token-and-not-its-hash"]}}, "staffTokenHashes"),
        ({"router": {"extraPorts": [{"name": "web", "port": 8080}]}}, "extraPorts"),
        ({"redis": {"enabled": False, "external": {"url": "redis://:word@redis:6379"}}}, "url"),
        ({"matching": {"replicas": 5}}, "above partitions"),
        ({"matching": {"autoscaling": ON | {"maxReplicas": 5}}}, "maxReplicas must be"),
        ({"kafka": {"enabled": False}}, "bootstrap must be set"),
        ({"kafka": {"external": {"bootstrap": "kafka:9092"}}}, "is not used until"),
        (
            {"kafka": {"enabled": False, "external": {"bootstrap": "k:1", "sasl": "PLAIN"}}},
            "together",
        ),
        ({"redis": {"enabled": False}}, "url must be set"),
        ({"awayMarkets": {"enabled": False}}, "address must be set"),
        ({"tls": {"existingSecret": "mine"}}, "is not used until"),
        ({"jobs": {"verify": ON}}, "needs jobs.resultsClaim"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_bad_values_are_refused_by_name(values, said):
    with pytest.raises(HelmRefused, match=said):
        render(**values)


def test_any_release_name_gives_names_that_fit_and_differ():
    seen = set()
    for name in ("x" * 52 + "a", "x" * 52 + "b", "1.2", "007"):
        release = render(release=name, jobs=EVERYTHING["jobs"])
        for each in release:
            most = 52 if each["kind"] in ("StatefulSet", "CronJob") else 63
            assert re.fullmatch(rf"[a-z][-a-z0-9]{{,{most - 1}}}", each["metadata"]["name"])
            assert each["metadata"]["labels"]["app.kubernetes.io/instance"] == name
        assert seen.isdisjoint(release.of("Service"))
        seen |= release.of("Service").keys()


def test_every_pod_is_hardened(release):
    for name, pod in release.pods().items():
        spec = pod["spec"]
        assert spec["automountServiceAccountToken"] is spec["enableServiceLinks"] is False, name
        assert spec["serviceAccountName"] in release.of("ServiceAccount")
        assert spec["securityContext"]["runAsNonRoot"]
        assert spec["securityContext"]["runAsUser"] == spec["securityContext"]["fsGroup"] > 0
        assert spec["securityContext"]["seccompProfile"] == {"type": "RuntimeDefault"}
        for container in containers(pod):
            assert container["securityContext"] == {
                "allowPrivilegeEscalation": False,
                "readOnlyRootFilesystem": True,
                "capabilities": {"drop": ["ALL"]},
            }
            assert {"name": "tmp", "mountPath": "/tmp"} in container["volumeMounts"]
            assert container["resources"]["requests"].keys() == {"cpu", "memory"}
            assert container["resources"]["limits"]["memory"]
            assert container["image"].split(":")[0] in ("phlox", "apache/kafka", "redis")


def test_only_readiness_waits_for_recovery_and_a_stop_has_time_to_drain(release):
    for name in release.of("Deployment"):
        pod = release.pods()[name]
        [container], given = containers(pod), variables(pod)
        port = int(given["PHLOX_HEALTH_PORT"])
        assert container["readinessProbe"]["grpc"] == {"port": port}
        for probe in ("startupProbe", "livenessProbe"):
            assert container[probe]["grpc"] == {"port": port, "service": "live"}
        assert 0 < int(given["PHLOX_DRAIN_SECONDS"]) < pod["spec"]["terminationGracePeriodSeconds"]


def test_no_service_loses_more_than_a_pod_to_a_drain_or_any_to_an_upgrade(release):
    covered = []
    for budget in release.of("PodDisruptionBudget").values():
        assert budget["spec"]["maxUnavailable"] == 1
        covered.append(release.selected(budget["spec"]["selector"]["matchLabels"]))
    assert ["phlox-matching-a", "phlox-matching-b"] in covered
    assert ["phlox-kafka"] in covered
    for name, each in release.of("Deployment").items():
        if component(each) in FIVE:
            assert sum(name in names for names in covered) == 1
            assert each["spec"]["strategy"]["rollingUpdate"]["maxUnavailable"] == 0


def test_each_lane_shuns_the_others_nodes():
    release = render("values-ha.yaml")
    for lane, other in ("ab", "ba"):
        pod = release.pods()[f"phlox-matching-{lane}"]
        assert variables(pod)["PHLOX_LANE"] == pod["metadata"]["labels"]["phlox/lane"] == lane
        shunned = pod["spec"]["affinity"]["podAntiAffinity"]
        [term] = shunned["requiredDuringSchedulingIgnoredDuringExecution"]
        assert term["topologyKey"] == "kubernetes.io/hostname"
        assert release.selected(term["labelSelector"]["matchLabels"]) == [f"phlox-matching-{other}"]


def test_brokers_can_find_each_other_before_any_is_ready(release):
    kafka = release.of("StatefulSet")["phlox-kafka"]["spec"]
    service = release.of("Service")[kafka["serviceName"]]["spec"]
    assert (service["clusterIP"], service["publishNotReadyAddresses"]) == ("None", True)
    assert (kafka["podManagementPolicy"], kafka["replicas"]) == ("Parallel", 3)
    assert variables(release.pods()["phlox-risk"])["PHLOX_REPLICATION"] == "3"


def test_the_setup_job_is_no_hook_and_has_a_new_name_whenever_it_differs():
    changes = [{}, {"image": {"tag": "next"}}, {"reference": EVERYTHING["reference"]}]
    jobs = [job for values in changes for job in render(**values).of("Job").values()]
    assert len({job["metadata"]["name"] for job in jobs}) == 3
    assert not any("annotations" in job["metadata"] for job in jobs)


def test_values_reach_their_pods_and_large_numbers_stay_whole(release):
    pods, maps = release.pods(), release.of("ConfigMap")
    assert variables(pods["phlox-risk"])["PHLOX_SNAPSHOT_BYTES"] == "16777216000"
    assert variables(pods["phlox-risk"])["PHLOX_LANE"] == "all"
    assert variables(pods["phlox-order-entry"])["PHLOX_LANE"] == "own"
    assert "\nlog.segment.bytes=1073741824" in maps["phlox-kafka"]["data"]["server.properties"]
    assert '"opening_delay_ms": 1000000\n' in maps["phlox-setup"]["data"]["reference.yaml"]
    assert {pod["metadata"]["annotations"]["owner"] for pod in pods.values()} == {"desk"}
    assert pods["phlox-matching-a"]["spec"]["nodeSelector"] == {"kind": "fast"}
    assert pods["phlox-matching-b"]["spec"]["nodeSelector"] == {"kind": "fast", "pool": "west"}
    assert release.of("Deployment")["phlox-order-entry"]["spec"]["replicas"] == 3
    assert containers(pods["phlox-matching-b"])[0]["resources"]["limits"]["memory"] == "4Gi"


def mounted(pod):
    [volume] = [each for each in pod["spec"]["volumes"] if "projected" in each]
    secrets = [source["secret"] for source in volume["projected"]["sources"]]
    return {(secret["name"], item["key"]) for secret in secrets for item in secret["items"]}


def test_secrets_are_random_and_each_pod_has_only_its_own(release):
    staff = release.secret("phlox-credentials", "staff-token")
    assert staff != render().secret("phlox-credentials", "staff-token")
    rest = json.dumps([each for each in release if each["kind"] != "Secret"])
    for key in release.of("Secret")["phlox-credentials"]["data"]:
        assert release.secret("phlox-credentials", key).decode() not in rest
    holders = {}
    for pod in release.pods().values():
        for name, key in mounted(pod):
            assert release.secret(name, key)
            holders.setdefault(key, set()).add(component(pod))
        if component(pod) in FIVE:
            assert variables(pod)["PHLOX_STAFF_TOKEN_HASHES"] == sha256(staff).hexdigest()
    assert holders["staff-token"] == {
        "traders",
        "console",
        "setup",
        "test",
        "load",
        "verify",
        "scale",
    }
    assert holders["redis-password"] == {"risk", "redis"}
    assert "ca.key" not in holders


def test_the_console_is_off_at_first_and_then_needs_a_token(release):
    assert "phlox-console" not in render().pods()
    given = variables(release.pods()["phlox-console"])
    assert given["PHLOX_CONSOLE_PUBLIC"] == "off"
    assert given["PHLOX_CONSOLE_HOSTS"] == "console.example"


def test_with_the_users_own_secrets_and_stores_the_chart_makes_none():
    release = render(
        "values-strimzi.yaml",
        auth={"existingSecret": "mine", "staffTokenHashes": ["0" * 64, "1" * 64]},
        tls=ON | {"existingSecret": "cert"},
        kafka={"external": {"certificate": {"secret": "user", "privateKey": "user.key"}}},
    )
    assert not release.of("Secret") | release.of("StatefulSet")
    risk = release.pods()["phlox-risk"]
    assert variables(risk)["PHLOX_STAFF_TOKEN_HASHES"] == f"{'0' * 64},{'1' * 64}"
    assert variables(risk)["PHLOX_KAFKA_SASL"] == "SCRAM-SHA-512"
    assert mounted(risk) == {
        *(("cert", key) for key in ("ca.crt", "tls.crt", "tls.key")),
        *(("events-cluster-ca-cert", "ca.crt"), ("phlox", "password")),
        *(("user", "tls.crt"), ("user", "user.key"), ("redis", "ca.crt"), ("redis", "password")),
    }


def test_the_certificate_has_every_name_that_a_pod_expects(release):
    require_program("openssl", "install it with `apt install openssl`")
    command = ["openssl", "x509", "-noout", "-text"]
    shown = subprocess.check_output(command, input=release.secret("phlox-tls", "tls.crt"))
    given = " ".join(
        str(value) for pod in release.pods().values() for value in variables(pod).values()
    )
    dialled = set(re.findall(r"(?<!each:)\b(?<![.-])(phlox-[\w.-]+):\d+", given))
    expected = variables(release.pods()["phlox-test"])["PHLOX_TLS_NAME"]
    assert len(dialled) == 9
    assert dialled | {expected} <= set(re.findall(r"DNS:([\w.-]+)", shown.decode()))


def test_an_autoscaled_lane_has_no_fixed_size(release):
    scalers = release.of("HorizontalPodAutoscaler")
    assert len(scalers) == 2
    for scaler in scalers.values():
        target = release.of("Deployment")[scaler["spec"]["scaleTargetRef"]["name"]]
        assert "replicas" not in target["spec"]
        assert scaler["spec"]["metrics"][0]["pods"] == {
            "metric": {"name": "phlox_command_lag_seconds"},
            "target": {"type": "AverageValue", "averageValue": "500m"},
        }


def test_each_service_is_scraped_once_and_the_rules_and_dashboard_arrive_whole(release):
    monitor, scraped = release.of("ServiceMonitor")["phlox-metrics"]["spec"], []
    for service in release.of("Service").values():
        ports = {port["name"] for port in service["spec"]["ports"]}
        is_selected = monitor["selector"]["matchLabels"].items() <= (
            service["metadata"]["labels"].items()
        )
        if is_selected and monitor["endpoints"][0]["port"] in ports:
            scraped += release.selected(service["spec"]["selector"])
    assert sorted(scraped) == sorted(release.of("Deployment").keys() - {"phlox-traders"})
    alerts = yaml.safe_load((CHART / "files/alerts.yml").read_text())
    assert release.of("PrometheusRule")["phlox-alerts"]["spec"] == alerts
    dashboard = release.of("ConfigMap")["phlox-dashboard"]["data"]["phlox.json"]
    assert json.loads(dashboard) == json.loads((CHART / "files/dashboard.json").read_text())
