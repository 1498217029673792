//! The algorithm of main.spg.

use peers::read_ints;

const TIME_STEP: f64 = 0.01;

type Vector = [f64; 3];

struct Body {
    position: Vector,
    velocity: Vector,
    mass: f64,
}

fn make_body(index: i64) -> Body {
    if index == 0 {
        return Body { position: [0.0; 3], velocity: [0.0; 3], mass: 1.0 };
    }
    let radius = index as f64;
    let speed = 1.0 / radius.sqrt();
    Body { position: [radius, 0.0, 0.0], velocity: [0.0, speed, 0.1 * speed], mass: 0.0001 * radius }
}

fn squared_length([x, y, z]: Vector) -> f64 {
    x * x + y * y + z * z
}

fn offset(from: &Body, to: &Body) -> Vector {
    std::array::from_fn(|axis| to.position[axis] - from.position[axis])
}

fn add_scaled(vector: &mut Vector, direction: Vector, scale: f64) {
    *vector = std::array::from_fn(|axis| vector[axis] + direction[axis] * scale);
}

fn advance(mut bodies: &mut [Body]) {
    while let [a, later @ ..] = bodies {
        for b in later.iter_mut() {
            let direction = offset(a, b);
            let squared = squared_length(direction);
            let pull = TIME_STEP / (squared * squared.sqrt());
            add_scaled(&mut a.velocity, direction, b.mass * pull);
            add_scaled(&mut b.velocity, direction, -(a.mass * pull));
        }
        add_scaled(&mut a.position, a.velocity, TIME_STEP);
        bodies = later;
    }
}

fn energy(bodies: &[Body]) -> f64 {
    let mut total = 0.0;
    for (i, a) in bodies.iter().enumerate() {
        total += 0.5 * a.mass * squared_length(a.velocity);
        for b in &bodies[i + 1..] {
            total -= a.mass * b.mass / squared_length(offset(a, b)).sqrt();
        }
    }
    total
}

fn main() {
    let [count, steps] = read_ints();
    let mut bodies: Vec<Body> = (0..count).map(make_body).collect();
    println!("energy: {:.15}", energy(&bodies));
    for _ in 0..steps {
        advance(&mut bodies);
    }
    println!("energy: {:.15}", energy(&bodies));
}
