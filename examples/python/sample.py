"""Plans a trip, with most of the syntax that Python has gained since 3.8."""

import sys; from dataclasses import dataclass

type Route[Stop] = list[tuple[Stop, Stop]]


@dataclass
class Leg[Stop]:
    start: Stop
    end: Stop
    minutes: int = 0


def describe(leg, /, *, width=12):
    match leg:
        case Leg(start, end) if start == end:
            return "stay put"
        case Leg(start, end, minutes=0 | None):
            return f"{start!r:>{width}} to {end}"
        case [first, *_, last] | {"from": first, "to": last}:
            return f"{", ".join(f"{describe(end)}" for end in (first, last))}"
        case _:
            raise TypeError(type(leg))


with (
    open(sys.argv[1]) as source,
    open(sys.argv[2], "w") as plan,
):
    while match := source.readline():
        (start, *_, end), type = match.split(), Leg
        print(describe(type(start, end)), file=plan)
