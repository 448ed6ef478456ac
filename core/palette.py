"""The colour of each specialty, the same on screen and on paper.

The first seven are from Paul Tol's "light" scheme, which stays distinct with colour blindness and takes black
text. Colour is never the only signal: every block also carries a name.
"""

from core.hospital import Hospital

_COLOURS = (
    "77AADD", "EE8866", "EEDD88", "FFAABB", "99DDFF", "44BB99", "BBCC33",
    "E3C4A0", "C9B8E8", "CCDDAA", "BBCCEE", "AAAA00",
)  # fmt: skip
NO_SPECIALTY = "DDDDDD"


def specialty_colours(hospital: Hospital) -> dict[str, str]:
    """As RRGGBB. With more specialties than colours, the colours come round again."""
    return {name: _COLOURS[number % len(_COLOURS)] for number, name in enumerate(hospital.all_specialties)}


def holder_colours(hospital: Hospital) -> dict[str, str]:
    """A surgeon has their specialty's colour, or their own if none has a specialty, as after a wall chart."""
    colours, surgeons = specialty_colours(hospital), hospital.surgeons
    if any(surgeon.specialty for surgeon in surgeons):
        return colours | {one.name: colours.get(one.specialty, NO_SPECIALTY) for one in surgeons}
    return colours | {one.name: _COLOURS[number % len(_COLOURS)] for number, one in enumerate(surgeons)}
