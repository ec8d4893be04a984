"""What a reader calls each site and customer: its name if it has one, or else its id."""

from collections import Counter

from rbo_flp.problem.instance import Instance


def site_labels(instance: Instance, with_ids: bool = False) -> dict[str, str]:
    return _labels(instance.facility_ids, instance.facility_names, with_ids)


def customer_labels(instance: Instance, with_ids: bool = False) -> dict[str, str]:
    return _labels(instance.customer_ids, instance.customer_names, with_ids)


def _labels(ids: tuple[str, ...], names: tuple[str, ...] | None, with_ids: bool) -> dict[str, str]:
    """A name that several share is always followed by the id."""
    uses = Counter(names or ())
    return {
        key: f"{name} ({key})" if name != key and (with_ids or uses[name] > 1) else name
        for key, name in zip(ids, names or ids)
    }
