from dataclasses import replace
from html.parser import HTMLParser

import rbo_flp as rbo
from rbo_flp.output.saving import result_files
from rbo_flp.results.history import Candidate

IDS = ["<i>North</i>", '" title="South', "R&amp;D $x$"]
NETWORK = rbo.Instance(
    fixed_cost=1,
    capacity=3,
    demand=[4, 4],
    penalty=9,
    cost=[[1, 2, 3], [2, 1, 3]],
    facility_ids=IDS,
    customer_ids=["<u>one", "two"],
    notes=["Warning: <em>a note</em>"],
)


class Report(HTMLParser):
    def __init__(self, result, ranking=None):
        super().__init__()
        self.tags, self.attributes, self.text = set(), {}, ""
        self.feed(result_files(result, ranking)["result-report.html"].decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(attributes)

    def handle_data(self, data):
        self.text += data + " "


def test_the_report_stands_alone_and_keeps_text_as_text():
    result = rbo.solve(NETWORK, 1, keep_open=IDS[:1], max_sites=3)
    page = Report(result, rbo.rank_protection(result))
    assert not page.tags & {"i", "u", "em", "script", "link"}
    assert not page.attributes.keys() & {"title", "href"}
    assert page.attributes["src"].startswith("data:image/png")
    costs = (result.total_cost, result.fixed_cost, result.transport_cost, result.penalty_cost)
    said = [*IDS, *NETWORK.notes, "<u>one", "at most 3 sites", "Which site to protect", "is proven"]
    for part in said + [f"{cost:,.2f}" for cost in costs]:
        assert part in page.text


def test_the_report_claims_no_more_than_was_proven():
    given = rbo.evaluate(NETWORK, IDS, fail=IDS[:1])
    assert "need not be the worst" in Report(given).text
    stopped = replace(
        rbo.solve(NETWORK, 1),
        status="time_limit",
        lower_bound=10.0,
        candidate=Candidate(tuple(IDS[:2]), 20.0, 70.0),
    )
    text = Report(stopped).text
    assert "not proven to be the best" in text and "is unproven" in text
    assert "20.00 to 70.00" in text and "It is proven" not in text
