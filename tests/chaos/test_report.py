import re
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

from phlox.lab.chaos import Outcome, Tally, by_fault, render
from phlox.lab.chaos.chart import chart
from phlox.lab.chaos.outcome import Mark, Phase, Point

MARKUP = '<script src="x">&</script>'
PASSED = Outcome(
    fault="kill-shard",
    run=1,
    seed=1,
    brokers=1,
    acknowledged=1_200,
    lost=0,
    duplicated=0,
    violations=0,
    findings=[],
    notes=[],
    longest_pause_ms=6_100,
    marks=[Mark(1_000, Phase.FAULT, "killed"), Mark(2_000, Phase.RECOVERED, "back")],
    points=[Point(500, 100, 100, 4, 9), Point(1_500, 100, 0, 900, 6_100)],
)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.ids, self.texts = [], [], [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]
        self.ids += [value for name, value in attributes if name == "id"]

    def handle_data(self, data):
        self.texts.append(data)


def paths(svg, style):
    drawing = ElementTree.fromstring(svg)
    found = drawing.findall(f"path[@class='{style}']") + drawing.findall(
        f"g[@class='{style}']/path"
    )
    return [each.get("d") for each in found]


def points(path):
    return [(float(x), float(y)) for x, y in re.findall(r"[ML]([\d.]+) ([\d.]+)", path)]


def test_runs_add_up_by_fault_and_the_pause_is_the_longest():
    second = replace(PASSED, run=2, longest_pause_ms=50, duplicated=1, violations=3)
    tallies = by_fault([PASSED, second, replace(PASSED, fault="rescale")])
    assert tallies == {
        "kill-shard": Tally(2, 2_400, 0, 1, 3, 6_100, ok=False),
        "rescale": Tally(1, 1_200, 0, 0, 0, 6_100, ok=True),
    }


def test_any_loss_double_or_violation_fails_and_so_does_no_run():
    assert Tally.of([PASSED]).verdict().startswith("PASSED: 1,200 acknowledged")
    for count in ("lost", "duplicated", "violations"):
        assert Tally.of([PASSED, replace(PASSED, **{count: 1})]).verdict().startswith("FAILED")
    assert not Tally.of([]).ok


def test_the_page_has_two_charts_a_run_and_links_only_to_itself():
    page = Page(render([PASSED, replace(PASSED, fault="mixed")], "Lanes: 1."))
    assert page.tags.count("svg") == 4
    assert page.links == [f"#{name}" for name in page.ids] == ["#kill-shard-1", "#mixed-1"]
    assert {"6,100 ms", "1.0 s: killed", "2.0 s: back"} <= set(page.texts)


def test_text_stays_text():
    marks = [Mark(5, Phase.FAULT, MARKUP)]
    failed = replace(PASSED, violations=1, findings=[MARKUP], notes=[MARKUP], marks=marks)
    page = Page(render([failed], MARKUP))
    assert "script" not in page.tags
    assert sum(MARKUP in text for text in page.texts) == 6


def test_a_fault_is_marked_where_its_moment_is_on_the_line():
    svg = chart("t", {"sent": [(0, 0), (3_000, 50), (9_000, 100)]}, [Mark(3_000, Phase.FAULT, "")])
    _, first, struck, last = points(*paths(svg, "line0"))
    [(mark_x, _)] = points(*paths(svg, "fault"))
    assert first[0] < mark_x == struck[0] < last[0]
    assert first[1] - struck[1] == struck[1] - last[1] > 0


def test_latency_is_logarithmic_and_breaks_where_nothing_was_sent():
    line = [(0, 0.2), (1_000, 10), (2_000, None), (3_000, 100)]
    [path] = paths(chart("t", {"p99": line}, [], logarithmic=True), "line0")
    _, one, ten, hundred = points(path)
    assert one[1] - ten[1] == ten[1] - hundred[1] > 0
    # The legend's stroke, and two stretches.
    assert path.count("M") == 3


def test_a_run_without_answers_still_has_its_page():
    assert Page(render([replace(PASSED, points=[], marks=[])], "")).tags.count("svg") == 2
