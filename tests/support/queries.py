"""The queries of the dashboard and the alerts, and a check that what they name exists."""

import json
import re
from pathlib import Path
from typing import NamedTuple

import promql_parser as promql
import yaml

ROOT = Path(__file__).parents[2]
ALERTS_FILE = ROOT / "helm/files/alerts.yml"
ALERTS = [r for group in yaml.safe_load(ALERTS_FILE.read_text())["groups"] for r in group["rules"]]
DASHBOARD = json.loads((ROOT / "helm/files/dashboard.json").read_text())
PANELS = [panel for panel in DASHBOARD["panels"] if panel["type"] != "row"]


class Query(NamedTuple):
    title: str
    expr: str
    # A legend or a summary, which may name labels of the result.
    caption: str = ""


def of_panel(panel):
    return [
        Query(
            panel["title"],
            target["expr"].replace("$__rate_interval", "1m"),
            target.get("legendFormat", ""),
        )
        for target in panel["targets"]
    ]


QUERIES = [
    *(query for panel in PANELS for query in of_panel(panel)),
    *(Query(rule["alert"], rule["expr"], rule["annotations"]["summary"]) for rule in ALERTS),
]


class Unknown(AssertionError):
    """Prometheus would take it, and give nothing or the wrong sum."""


def check(query, series):
    """`series` has the labels of each that exists, its name among them."""
    named = re.findall(r"\{\{ ?(?:\$labels\.)?(\w+) ?\}\}", query.caption)
    _require(named, _labels(promql.parse(query.expr), series), f"the result of {query.title}")


def _labels(node, series):
    """Those that its result has."""
    match node:
        case promql.VectorSelector():
            return _selected(node, series)
        case promql.MatrixSelector():
            return _selected(node.vector_selector, series)
        case promql.ParenExpr():
            return _labels(node.expr, series)
        case promql.NumberLiteral():
            return set()
        case promql.Call():
            labels = set().union(*(_labels(each, series) for each in node.args))
            if node.func.name == "histogram_quantile":
                _require(["le"], labels, node)
            return labels - {"le"} if node.func.name == "histogram_quantile" else labels
        case promql.AggregateExpr():
            by = node.modifier.labels if node.modifier else []
            _require(by, _labels(node.expr, series), node.expr)
            return set(by)
        case promql.BinaryExpr():
            left, right = _labels(node.lhs, series), _labels(node.rhs, series)
            if node.modifier is None or node.modifier.matching is None:
                return left or right
            brought = node.modifier.group_labels or []
            _require(node.modifier.matching.labels, left & right, node)
            _require(brought, right, node.rhs)
            return left | set(brought)
    raise NotImplementedError(type(node))


def _selected(selector, series):
    found = [each for each in series if each["__name__"] == selector.name]
    if not found:
        raise Unknown(f"there is no series {selector.name}")
    for matcher in selector.matchers.matchers:
        # The only patterns in use are alternatives.
        for value in matcher.value.split("|"):
            if not any(each.get(matcher.name) == value for each in found):
                raise Unknown(f'no {selector.name} has {matcher.name}="{value}"')
    return set.intersection(*map(set, found))


def _require(wanted, labels, where):
    if lacking := sorted(set(wanted) - labels):
        raise Unknown(f"{where} lacks the label {lacking[0]}")
