"""The algorithm of main.spg."""

from dataclasses import dataclass
from math import sqrt

TIME_STEP = 0.01


@dataclass(slots=True)
class Body:
    mass: float
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    vx: float = 0.0
    vy: float = 0.0
    vz: float = 0.0


def make_body(index: int) -> Body:
    if index == 0:
        return Body(mass=1.0)
    radius = float(index)
    speed = 1.0 / sqrt(radius)
    return Body(mass=0.0001 * radius, x=radius, vy=speed, vz=0.1 * speed)


def squared_length(x: float, y: float, z: float) -> float:
    return x * x + y * y + z * z


def advance(bodies: list[Body]) -> None:
    for i, a in enumerate(bodies):
        for b in bodies[i + 1 :]:
            dx, dy, dz = b.x - a.x, b.y - a.y, b.z - a.z
            squared = squared_length(dx, dy, dz)
            pull = TIME_STEP / (squared * sqrt(squared))
            on_a, on_b = b.mass * pull, a.mass * pull
            a.vx += dx * on_a
            a.vy += dy * on_a
            a.vz += dz * on_a
            b.vx -= dx * on_b
            b.vy -= dy * on_b
            b.vz -= dz * on_b
        a.x += TIME_STEP * a.vx
        a.y += TIME_STEP * a.vy
        a.z += TIME_STEP * a.vz


def energy(bodies: list[Body]) -> float:
    total = 0.0
    for i, a in enumerate(bodies):
        total += 0.5 * a.mass * squared_length(a.vx, a.vy, a.vz)
        for b in bodies[i + 1 :]:
            total -= a.mass * b.mass / sqrt(squared_length(b.x - a.x, b.y - a.y, b.z - a.z))
    return total


def main() -> None:
    count, steps = map(int, input().split())
    bodies = [make_body(index) for index in range(count)]
    print(f"energy: {energy(bodies):.15f}")
    for _ in range(steps):
        advance(bodies)
    print(f"energy: {energy(bodies):.15f}")


if __name__ == "__main__":
    main()
