"""The options that describe the operator and the adversary."""

from argparse import ArgumentParser, Namespace
from typing import Any

from rbo_flp.cli import values
from rbo_flp.problem import checks
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance, site_names
from rbo_flp.problem.operators import Operator
from rbo_flp.read.build.geometry import distances
from rbo_flp.results.names import site_labels

Events = dict[str, tuple[str, ...]]


def add_options(command: ArgumentParser) -> None:
    add = command.add_argument_group("the operator").add_argument
    purpose = "the customers' column that says how much the operator minds a unit unmet"
    add("--priority", metavar="COLUMN", help=purpose)
    purpose = "of the operator's best allocations, expect the dearest, not the cheapest"
    add("--pessimistic", action="store_true", help=purpose)

    group = command.add_argument_group("failures that come together", "Γ then counts events.")
    add = group.add_mutually_exclusive_group().add_argument
    purpose = "sites with the same value in this column fail together; one with a blank, alone"
    add("--fail-together", metavar="COLUMN", help=purpose)
    purpose = "an event strikes one site, and closes all that are this near to it"
    add("--fail-within", type=values.number, metavar="KM", help=purpose)


def keywords(args: Namespace, instance: Instance) -> dict[str, Any]:
    """`operator` and `events`. Reading the input has put the named columns into `args`."""
    operator = events = None
    if args.priority is not None or args.pessimistic:
        if args.model == "ro":
            flag = "--pessimistic" if args.priority is None else "--priority"
            raise InputError(f"--model ro has its own operator, so leave out --model or {flag}.")
        operator = Operator(getattr(args, "priorities", 1), pessimistic=args.pessimistic)
    if args.fail_together is not None:
        events = _by_group(instance, args.groups)
    if args.fail_within is not None:
        events = _by_distance(instance, checks.number("--fail-within", args.fail_within))
    return {"operator": operator, "events": events}


def _by_group(instance: Instance, groups: list[str]) -> Events:
    events: Events = {}
    for site, group in zip(instance.facility_ids, groups):
        name = group or site
        while not group and (name in groups or name in events):
            name += " alone"
        events[name] = (*events.get(name, ()), site)
    return events


def _by_distance(instance: Instance, reach: float) -> Events:
    if instance.facility_xy is None:
        raise InputError(
            "--fail-within needs the sites' coordinates. Add them, or use --fail-together."
        )
    near = distances(instance.facility_xy, instance.facility_xy, instance.geographic) <= reach
    labels = site_labels(instance).values()
    return {f"near {label}": site_names(instance, sites) for label, sites in zip(labels, near)}
