"""The distortional modes of lipped channels, hats and zeds (eq. 5.1-5.29), and the purlin held by sheeting (5.30-5.38).

Nodes 1 to 6 run from lip tip to lip tip; plates 1 to 5 are lip, flange, web, flange, lip. Any consistent units serve.
"""

from typing import NamedTuple

from platecli.core.names import Shape


class Lipped(NamedTuple):
    """The sizes of a channel, hat or zed on its centre line. A hat's crown is its web."""

    shape: Shape
    web: float
    flange: float
    lip: float
    thickness: float


class Mode(NamedTuple):
    """A distortional mode and its resistances, for a warping of 1 at the first lip's tip."""

    u2: float  # warping at nodes 2 and 3
    u3: float
    theta1: float  # rotations of lip, flange and web
    theta2: float
    theta3: float
    m3: float  # transverse moment at node 3
    C: float  # resistance to warping
    B: float  # to transverse bending
    D: float  # to twisting


class Purlin(NamedTuple):
    """The mode of a held purlin and its resistances, for a unit rotation of the web about the held flange."""

    g2: float
    g3: float
    theta2: float
    theta4: float
    m4: float
    C: float
    B: float
    D: float


class _Ordinates(NamedTuple):
    """One mode's warping at nodes 2 and 3, and h^2 times the rotations of plates 1 to 3."""

    u2: float
    u3: float
    lip: float
    flange: float
    web: float


def _channel_shapes(a: float, b: float, g: int) -> tuple[_Ordinates, _Ordinates]:
    """Modes 5 and 6. a and b are the lip and the flange over the web; g is 1 for lips that turn in, -1 for a hat."""
    k5 = b * (6 * a + 3 * b - 8 * a**3) / (1 + 6 * b + 6 * a - 12 * g * a**2 + 8 * a**3)
    k7 = b - k5 + 2 * g * a * (b + k5)
    n5 = b * (3 * a + 2 * b + b * (2 * a + b))
    n6 = a * (3 * b + 1) * (k5 * (1 - 2 * g * a) + k7) + 3 * b**2 * (a + b) + 2 * b**2 + 2 * a * b * (1 + g * a * b)

    u2 = -a * b * (3 + 2 * b) / n5
    u3 = a * b**2 / n5
    flange = g * (1 - u2) / (a * b)
    lip = flange + g * (1 - u2) / (a * (3 + 2 * b))
    fifth = _Ordinates(u2, u3, lip, flange, web=0.0)

    u2 = (2 * g * a * (1 + 3 * b) * (k5 * (2 * a - g) - g * k7) - g * a * b * (4 * a * b + g)) / n6
    u3 = -(a * (3 - 4 * g * a) + u2 * (3 * a - 2 * g * a**2 + 3 * b)) / (1 + 3 * b)
    flange = g * (1 - u2 + 2 * g * a * u3) / (a * b)
    lip = flange + (g - u2 * (2 * a + g) + 4 * a * u3) / (a * (1 + 2 * b))
    sixth = _Ordinates(u2, u3, lip, flange, web=2 * (u2 - u3) / b)
    return fifth, sixth


def _zed_shapes(a: float, b: float) -> tuple[_Ordinates, _Ordinates]:
    """Modes 5 and 6. a and b are the lip and the flange over the web."""
    n5 = -b * (1.5 * a + b * (1 + 3 * a + 1.5 * b + a**2))
    n6 = b * (b * (a + b) / 2 - (1 + b) * (b + a * (1.5 + a)))

    u2 = a * b * (1.5 + b * (3 + 2 * a)) / n5
    u3 = -a * b * (4 * a * b + 3 * a**2 + 1.5 * b) / n5
    sway = 2 * u3 + (1 - u2) / a
    flange = -sway / b
    lip = flange - sway / (3 + 2 * b)
    fifth = _Ordinates(u2, u3, lip, flange, web=0.0)

    u2 = a * b * ((1 + b) * (3 + 4 * a) - b) / (2 * n6)
    u3 = a * b * (-(a + b) * (3 + 4 * a) / 2 + b + 1.5 * a + a**2) / n6
    flange = -(1 - u2) / (a * b)
    lip = flange - ((1 - u2) / a - 2 * (u2 - u3)) / (1 + 2 * b)
    sixth = _Ordinates(u2, u3, lip, flange, web=-2 * (u2 - u3) / b)
    return fifth, sixth


def distortional_modes(section: Lipped, rigidity: float) -> tuple[Mode, Mode]:
    """Modes 5 and 6 in closed form (eq. 5.1 to 5.29), for walls of rigidity K = E t^3 / (12 (1 - nu^2)).

    C is the membrane part only, and D takes the rotations of the chords.
    """
    h = section.web
    t = section.thickness
    a = section.lip / h
    b = section.flange / h
    zed = section.shape is Shape.ZED
    fifth, sixth = _zed_shapes(a, b) if zed else _channel_shapes(a, b, -1 if section.shape is Shape.HAT else 1)

    def mode(shape: _Ordinates, m3: float, bending: float, *, even: bool) -> Mode:
        """`even` if the web warps evenly, u4 = u3."""
        u2 = shape.u2
        u3 = shape.u3
        theta1, theta2, theta3 = (rotation / h**2 for rotation in (shape.lip, shape.flange, shape.web))
        warping = a * (1 + u2 + u2**2) + b * (u2**2 + u2 * u3 + u3**2) + (1.5 if even else 0.5) * u3**2
        twisting = a * theta1**2 + b * theta2**2 + theta3**2 / 2
        return Mode(
            u2=u2,
            u3=u3,
            theta1=theta1,
            theta2=theta2,
            theta3=theta3,
            m3=m3,
            C=2 / 3 * warping * h * t,
            B=bending * m3**2 * h / rigidity,
            D=2 / 3 * twisting * h * t**3,
        )

    m3_fifth = 2 * rigidity * fifth.flange / ((2 * b / 3 + 1) * h**3)
    m3_sixth = 3 * rigidity * (sixth.flange - sixth.web) / ((b + 0.5) * h**3)
    return mode(fifth, m3_fifth, 2 * b / 3 + 1, even=not zed), mode(sixth, m3_sixth, (2 * b + 1) / 3, even=zed)


def held_purlin(
    section: Lipped, inertias: tuple[float, float, float], warping: float, rigidity: float, spring: float
) -> Purlin:
    """The one mode of a purlin with a flange that sheeting holds sideways (eq. 5.30 to 5.38).

    `spring` is the sheeting's moment per length and radian, `inertias` are strong, weak and their product, `warping`
    is the free section's constant C_M, and `rigidity` the walls' K.
    """
    strong, weak, product = inertias
    h = section.web
    theta4 = 1 / (1 + spring * (h + section.flange) / (3 * rigidity))
    m4 = spring * theta4
    return Purlin(
        g2=-h / 2 * abs(product) / strong,
        g3=h / 2,
        theta2=1 + h * m4 / (6 * rigidity),
        theta4=theta4,
        m4=m4,
        C=warping + (h / 2) ** 2 * (weak - product**2 / strong),
        B=m4,
        D=(h + 2 * section.flange + 2 * section.lip) * section.thickness**3 / 3,
    )
