"""deploy/chaos-mesh/ mirrors `phlox chaos`, and aims at pods that the chart makes."""

import re
from pathlib import Path

import pytest
import yaml

from phlox.lab.chaos.catalogue import FAULTS
from tests.deploy.chart import component, containers, render

ROOT = Path(__file__).parents[2]
EXPERIMENTS = {path.stem: path for path in sorted((ROOT / "deploy/chaos-mesh").iterdir())}
PAGE = (ROOT / "docs/chaos.md").read_text()
BY_HAND = dict(re.findall(r"^\| `([a-z-]+)` \| `kubectl ([^`]+)`", PAGE, re.MULTILINE))


def aims(part):
    """Each part of an experiment that has a selector, however deep."""
    if isinstance(part, dict):
        if "selector" in part:
            yield part
        part = list(part.values())
    for each in part if isinstance(part, list) else ():
        yield from aims(each)


def struck(release, selector):
    assert selector.keys() <= {"labelSelectors", "expressionSelectors"}
    pods = [release.pods()[name] for name in release.selected(selector["labelSelectors"])]
    for rule in selector.get("expressionSelectors", ()):
        assert (rule["key"], rule["operator"]) == ("app.kubernetes.io/component", "In")
        pods = [pod for pod in pods if component(pod) in rule["values"]]
        assert set(map(component, pods)) == set(rule["values"])
    return pods


def test_every_fault_has_an_experiment_or_a_kubectl_line():
    assert sorted([*EXPERIMENTS, *BY_HAND]) == sorted(FAULTS)


@pytest.mark.parametrize("values", ["values.yaml", "values-laptop.yaml", "values-ha.yaml"])
@pytest.mark.parametrize("name", EXPERIMENTS)
def test_each_selector_finds_pods_of_the_release_and_their_containers(name, values):
    found = list(aims(yaml.safe_load(EXPERIMENTS[name].read_text())))
    assert found
    for aim in found:
        pods = struck(render(values), aim["selector"])
        assert pods
        assert not render(values, "another").selected(aim["selector"]["labelSelectors"])
        if aim.get("action") == "container-kill":
            assert set(aim["containerNames"]) == {containers(pod)[-1]["name"] for pod in pods}


def test_the_kubectl_lines_name_what_the_chart_makes():
    release = render()
    assert re.search(r"statefulset/(\S+)", BY_HAND["flush-redis"])[1] in release.of("StatefulSet")
    assert re.search(r"deployment/(\S+)", BY_HAND["rescale"])[1] in release.of("Deployment")

    wanted, spared = re.search(r"--selector '(.+),(.+)'", BY_HAND["rolling-restart"]).groups()
    restarted = {
        component(each)
        for each in release.of("Deployment").values()
        if wanted in (labels := {"=".join(pair) for pair in each["metadata"]["labels"].items()})
        and spared.replace("!=", "=") not in labels
    }
    assert restarted == {"order-entry", "matching", "risk", "router", "market-data"}
