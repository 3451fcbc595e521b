"""Stored plans have the own id of an item with `staff`, beside the number of the `staff_member`."""

from tdvrp.formats.plans.week import Record, about_items
from tdvrp.model.links.staff import as_member, first_of_staff
from tdvrp.model.problem import Problem


def staff_members(problem: Problem) -> dict[str, Record]:
    """Return what is stored in place of the id of each member of an item's staff."""
    return {
        item.id: {"item": first_of_staff(item), "staff_member": item.staff_member}
        for item in problem.items
        if item.staff_member
    }


def to_own_items(problem: Problem, document: Record) -> None:
    """Move the number of the member out of the names in a `solution.json`."""
    members = staff_members(problem)
    for record in about_items(document) if members else ():
        record.update(members.get(record["item"], {}))


def from_own_items(document: Record) -> None:
    """Undo `to_own_items`."""
    for record in about_items(document):
        if record.get("staff_member") is not None:
            record["item"] = as_member(record["item"], record["staff_member"])
