"""From the entries of `mix`, `destroy` and `repair` to the operators of a search."""

from collections.abc import Iterator, Mapping
from typing import Any

from tdvrp.errors import InputError
from tdvrp.hints import require_known
from tdvrp.operators.catalogue import AnyOperator, Operator, built_in, names
from tdvrp.search.config.options import Operators
from tdvrp.search.config.parts import in_full, is_own
from tdvrp.search.config.plugins import Role, load_part
from tdvrp.search.config.presets import checked

_Entry = tuple[str, float, Mapping[str, Any]]


def operators_of(options: Operators) -> list[AnyOperator]:
    """Check the entries, and import their code. One with weight 0, or set to null, is left out."""
    mix = _entries(options.mix, "operators.mix")
    operators = [each for entry in mix if (each := _operator(*entry))]
    operators += _pairs(options) if options.destroy or options.repair else []
    if not operators:
        raise InputError("operators.mix: no operator has a weight above 0")
    for name in options.construction.improve:
        known = [*options.mix, *(each.name for each in operators if each.name not in options.mix)]
        require_known(name, known, "operators.construction.improve")
    return operators


def _entries(group: Mapping[str, Any], place: str) -> Iterator[_Entry]:
    for name, entry in group.items():
        if entry is None:
            continue
        if not isinstance(entry, Mapping) and not callable(entry):
            raise InputError(f"{place}.{name}={entry!r}: expected keys with values, such as weight")
        entry = in_full(entry)
        yield name, checked(entry.get("weight", 1.0), float, f"{place}.{name}.weight"), entry


def _operator(name: str, weight: float, entry: Mapping[str, Any]) -> AnyOperator | None:
    place = f"operators.mix.{name}"
    if not is_own(entry):
        require_known(name, names(), "operators.mix")
    if weight == 0:
        return None
    if is_own(entry):
        from tdvrp.operators.plugins.operator import PluginOperator  # compiled only if needed

        role = Role("step", ("plan",), reserved=("weight",))
        operator = PluginOperator(name, weight, load_part(entry, role, place))
        operator.compile()
        return operator
    module = built_in(name)
    defaults = module.Parameters._defaults
    parameters = {key: value for key, value in entry.items() if key != "weight"}
    for key, value in parameters.items():
        require_known(key, ["weight", *defaults], place)
        parameters[key] = checked(value, type(defaults[key]), f"{place}.{key}")
    return Operator(name, weight, module, parameters)


def _pairs(options: Operators) -> Iterator[AnyOperator]:
    """Pair each destroy operator with each repair operator; those share its weight by theirs."""
    from tdvrp.operators.plugins.operator import PluginOperator
    from tdvrp.operators.plugins.pairs import DESTROY, REPAIR

    destroyers = _halves(options.destroy, Role("destroy", ("plan",), DESTROY, ("weight",)))
    repairers = _halves(
        options.repair or {"greedy": {}}, Role("repair", ("plan",), REPAIR, ("weight",))
    )
    if bool(destroyers) != bool(repairers) and options.repair:
        lacking = "repair" if destroyers else "destroy"
        raise InputError(f"operators.{lacking}: a pair needs one with a weight above 0")
    total = sum(weight for _, weight, _ in repairers)
    for first, weight, destroy in destroyers:
        for second, share, repair in repairers:
            operator = PluginOperator(f"{first}+{second}", weight * share / total, destroy, repair)
            operator.compile()
            yield operator


def _halves(group: Mapping[str, Any], role: Role) -> list[tuple[str, float, Any]]:
    place, halves = f"operators.{role.function}", []
    for name, weight, entry in _entries(group, place):
        if not is_own(entry):
            require_known(name, role.built_in, place)
            entry = {**entry, "_target_": name}
        if weight > 0:
            halves.append((name, weight, load_part(entry, role, f"{place}.{name}")))
    return halves
