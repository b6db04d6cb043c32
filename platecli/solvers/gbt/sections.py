"""The distortional modes of lipped channels, hats and zeds (eq. 5.1-5.29), and the purlin held by sheeting (5.30-5.38).

Nodes 1 to 6 run from lip tip to lip tip; plates 1 to 5 are lip, flange, web, flange, lip. Any consistent units serve.
"""

from typing import NamedTuple

from platecli.core.names import Shape


class Lipped(NamedTuple):
    """On the centre line. A hat's crown is its web."""

    shape: Shape
    web: float
    flange: float
    lip: float
    thickness: float


class Mode(NamedTuple):
    """For a warping of 1 at the first lip's tip."""

    u2: float
    u3: float
    theta1: float
    theta2: float
    theta3: float
    m3: float
    C: float
    B: float
    D: float


class Purlin(NamedTuple):
    """For a unit rotation of the web about the held flange."""

    g2: float
    g3: float
    theta2: float
    theta4: float
    m4: float
    C: float
    B: float
    D: float


Shapes = tuple[tuple[float, ...], tuple[float, ...]]  # of modes 5 and 6: u2, u3, and h^2 times each of three rotations


def _channel_shapes(a: float, b: float, g: int) -> Shapes:
    """a and b are the lip and the flange over the web; g is 1 for lips that turn in, and -1 for a hat."""
    k5 = b * (6 * a + 3 * b - 8 * a**3) / (1 + 6 * b + 6 * a - 12 * g * a**2 + 8 * a**3)
    k7 = b - k5 + 2 * g * a * (b + k5)
    n5 = b * (3 * a + 2 * b + b * (2 * a + b))
    n6 = a * (3 * b + 1) * (k5 * (1 - 2 * g * a) + k7) + 3 * b**2 * (a + b) + 2 * b**2 + 2 * a * b * (1 + g * a * b)
    u2 = -a * b * (3 + 2 * b) / n5
    flange = g * (1 - u2) / (a * b)
    fifth = u2, a * b**2 / n5, flange + g * (1 - u2) / (a * (3 + 2 * b)), flange, 0.0
    u2 = (2 * g * a * (1 + 3 * b) * (k5 * (2 * a - g) - g * k7) - g * a * b * (4 * a * b + g)) / n6
    u3 = -(a * (3 - 4 * g * a) + u2 * (3 * a - 2 * g * a**2 + 3 * b)) / (1 + 3 * b)
    flange = g * (1 - u2 + 2 * g * a * u3) / (a * b)
    return fifth, (u2, u3, flange + (g - u2 * (2 * a + g) + 4 * a * u3) / (a * (1 + 2 * b)), flange, 2 * (u2 - u3) / b)


def _zed_shapes(a: float, b: float) -> Shapes:
    n5 = -b * (1.5 * a + b * (1 + 3 * a + 1.5 * b + a**2))
    n6 = b * (b * (a + b) / 2 - (1 + b) * (b + a * (1.5 + a)))
    u2, u3 = a * b * (1.5 + b * (3 + 2 * a)) / n5, -a * b * (4 * a * b + 3 * a**2 + 1.5 * b) / n5
    sway = 2 * u3 + (1 - u2) / a
    fifth = u2, u3, -sway / b - sway / (3 + 2 * b), -sway / b, 0.0
    u2 = a * b * ((1 + b) * (3 + 4 * a) - b) / (2 * n6)
    u3 = a * b * (-(a + b) * (3 + 4 * a) / 2 + b + 1.5 * a + a**2) / n6
    flange = -(1 - u2) / (a * b)
    return fifth, (u2, u3, flange - ((1 - u2) / a - 2 * (u2 - u3)) / (1 + 2 * b), flange, -2 * (u2 - u3) / b)


def distortional_modes(section: Lipped, rigidity: float) -> tuple[Mode, Mode]:
    """Modes 5 and 6. C is the membrane part, and D takes the rotations of the chords."""
    h, t, zed = section.web, section.thickness, section.shape is Shape.ZED
    a, b = section.lip / h, section.flange / h
    fifth, sixth = _zed_shapes(a, b) if zed else _channel_shapes(a, b, -1 if section.shape is Shape.HAT else 1)

    def mode(shape: tuple[float, ...], m3: float, bending: float, *, even: bool) -> Mode:
        u2, u3, first, second, third = *shape[:2], *(each / h**2 for each in shape[2:])
        warping = a * (1 + u2 + u2**2) + b * (u2**2 + u2 * u3 + u3**2) + (1.5 if even else 0.5) * u3**2
        twisting = a * first**2 + b * second**2 + third**2 / 2
        return Mode(
            u2,
            u3,
            first,
            second,
            third,
            m3,
            2 / 3 * warping * h * t,
            bending * m3**2 * h / rigidity,
            2 / 3 * twisting * h * t**3,
        )

    return (
        mode(fifth, 2 * rigidity * fifth[3] / ((2 * b / 3 + 1) * h**3), 2 * b / 3 + 1, even=not zed),
        mode(sixth, 3 * rigidity * (sixth[3] - sixth[4]) / ((b + 0.5) * h**3), (2 * b + 1) / 3, even=zed),
    )


def held_purlin(
    section: Lipped, inertias: tuple[float, float, float], warping: float, rigidity: float, spring: float
) -> Purlin:
    """One flange is held sideways, and against turning by `spring`. `inertias` are strong, weak and their product."""
    (strong, weak, product), h = inertias, section.web
    theta4 = 1 / (1 + spring * (h + section.flange) / (3 * rigidity))
    torsion = (h + 2 * section.flange + 2 * section.lip) * section.thickness**3 / 3
    m4, resistance = spring * theta4, warping + (h / 2) ** 2 * (weak - product**2 / strong)
    return Purlin(
        -h / 2 * abs(product) / strong, h / 2, 1 + h * m4 / (6 * rigidity), theta4, m4, resistance, m4, torsion
    )
