"""What docker-compose.yml promises, as far as that shows without starting the exchange."""

import re
from collections import Counter
from pathlib import Path, PurePosixPath

import pytest
import yaml

from phlox.runtime.tokens import is_token
from tests.deploy import compose
from tests.deploy.stage import Stage


@pytest.fixture(scope="module")
def services():
    return compose.services()


def mounted(service, path):
    """The file of this repository that a service finds at a path."""
    [source] = (each["source"] for each in service["volumes"] if each["target"] == path)
    return Path(source)


def test_it_has_every_program_and_two_shards(services):
    commands = [service.get("command") or [] for service in services.values()]
    served = Counter(command[1] for command in commands if command[:1] == ["serve"])
    once = ("setup", "order-entry", "risk", "router", "market-data", "away-markets", "traders")
    assert served == {"matching": 2, "console": 1} | dict.fromkeys(once, 1)


def test_ports_are_published_only_on_loopback(services):
    ports = [port for service in services.values() for port in service.get("ports", [])]
    assert {port.get("host_ip") for port in ports} == {"127.0.0.1"}
    assert sorted(int(port["published"]) for port in ports) == [
        3000,
        *range(7700, 7704),
        7736,
        7737,
        7798,
        9090,
    ]
    assert {service.get("network_mode") for service in services.values()} == {None, "none"}


def test_each_waits_until_what_it_needs_is_healthy_or_done(services):
    awaited = set()
    for name, service in services.items():
        assert ("healthcheck" in service) != compose.is_job(name), name
        for other, how in service.get("depends_on", {}).items():
            wanted = "completed_successfully" if compose.is_job(other) else "healthy"
            assert how["condition"] == f"service_{wanted}", name
            awaited.add(other)
    # Or else `up --wait` would take the end of a job for a failure.
    assert {"secrets", "setup"} <= awaited


def test_data_is_kept_in_volumes(services):
    kept = {
        "kafka": services["kafka"]["environment"]["KAFKA_LOG_DIRS"],
        "redis": "/data",
        "prometheus": "/prometheus",
        "grafana": "/var/lib/grafana",
    }
    for name, path in kept.items():
        writable = [each for each in services[name]["volumes"] if not each.get("read_only")]
        assert [(each["type"], each["target"]) for each in writable] == [("volume", path)]


def test_one_service_builds_the_image_that_no_other_may_pull(services):
    ours = [service for service in services.values() if service["image"].startswith("phlox:")]
    [build] = (service["build"] for service in ours if "build" in service)
    assert Path(build["context"], build["dockerfile"]).is_file()
    assert {service["pull_policy"] for service in ours} == {"build", "never"}
    project = (compose.ROOT / "pyproject.toml").read_text()
    version = re.search(r'^version = "(.+)"', project, re.MULTILINE)[1]
    assert {service["image"] for service in ours} == {f"phlox:{version}"}


def test_every_credential_is_a_file_that_secrets_makes(services):
    made, read = services["secrets"]["command"], set()
    volumes = {each["target"]: each["source"] for each in services["secrets"]["volumes"]}
    for service in services.values():
        own = {each["target"]: each["source"] for each in service.get("volumes", [])}
        for key, path in service.get("environment", {}).items():
            if re.search("TOKEN|PASSWORD(?!_HASHES)", key):
                assert key.endswith("_FILE")
                folder = str(PurePosixPath(path).parent)
                assert own[folder] == volumes[folder]
                read.add(path)
    assert read == set(made)


def test_secrets_differ_everywhere_and_are_made_only_once(services, tmp_path):
    def make(directory):
        with Stage(directory) as stage:
            assert stage.run(compose.container("secrets")) == ""
        return {path: path.read_text().strip() for path in directory.glob("volumes/*/*")}

    first, elsewhere = make(tmp_path / "one"), make(tmp_path / "other")
    assert len({*first.values(), *elsewhere.values()}) == 2 * len(services["secrets"]["command"])
    assert all(map(is_token, first.values()))
    lost = tmp_path / "one/volumes/tokens/member"
    lost.unlink()
    again = make(tmp_path / "one")
    assert [path for path in first if again[path] != first[path]] == [lost]


def test_grafana_is_led_to_the_dashboard_and_to_prometheus(services):
    grafana, folder = services["grafana"], "/etc/grafana/provisioning"
    listed = yaml.safe_load(mounted(grafana, f"{folder}/dashboards/phlox.yml").read_text())
    home = grafana["environment"]["GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH"]
    assert str(PurePosixPath(home).parent) == listed["providers"][0]["options"]["path"]
    assert mounted(grafana, home).samefile(compose.ROOT / "helm/files/dashboard.json")

    sources = yaml.safe_load(mounted(grafana, f"{folder}/datasources/phlox.yml").read_text())
    [source], prometheus = sources["datasources"], services["prometheus"]
    config = yaml.safe_load(mounted(prometheus, "/etc/prometheus/prometheus.yml").read_text())
    assert source["url"] == f"http://prometheus:{prometheus['ports'][0]['target']}"
    assert source["jsonData"]["timeInterval"] == config["global"]["scrape_interval"]
