//! The solver and the bounds against brute force, on random problems over three small unknowns.

use super::*;

const REACH: i128 = 4;

struct Problems {
    state: u64,
    unknowns: [Unknown; 3],
}

/// A term, and its value at each point as plain arithmetic computes it.
type Valued<T, V> = (T, Vec<V>);

fn points() -> impl Iterator<Item = [i128; 3]> {
    let axis = || -REACH..=REACH;
    axis().flat_map(move |x| axis().flat_map(move |y| axis().map(move |z| [x, y, z])))
}

fn zip<V: Copy, W>(a: &[V], b: &[V], op: impl Fn(V, V) -> W) -> Vec<W> {
    a.iter().zip(b).map(|(&a, &b)| op(a, b)).collect()
}

impl Problems {
    fn new() -> Problems {
        Problems { state: 0x5EED, unknowns: [0, 0, 1].map(|depth| Unknown::new(depth, Range::ANY)) }
    }

    fn below(&mut self, bound: u64) -> i128 {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        ((self.state >> 33) % bound).into()
    }

    fn at(&self, point: [i128; 3]) -> impl Fn(&Unknown) -> i128 {
        move |unknown| point[self.unknowns.iter().position(|each| each == unknown).unwrap()]
    }

    fn in_reach(&self) -> Facts {
        let polys = self.unknowns.clone().map(Poly::from);
        let ends = polys.iter().flat_map(|poly| [poly.plus(REACH), (-poly).plus(REACH)]);
        Facts::default().and(&Formula::all(ends.map(Formula::not_negative)))
    }

    fn poly(&mut self, depth: u32, multiplies: bool) -> Valued<Poly, i128> {
        if depth == 0 {
            let (axis, factor, offset) = (self.below(3) as usize, self.below(7) - 3, self.below(9) - 4);
            let poly = Poly::from(self.unknowns[axis].clone()).scaled(factor).plus(offset);
            return (poly, points().map(|point| point[axis] * factor + offset).collect());
        }
        let ((a, x), (b, y)) = (self.poly(depth - 1, multiplies), self.poly(0, multiplies));
        let by = self.below(4) + 1;
        match self.below(if multiplies { 7 } else { 6 }) {
            0 => (&a + &b, zip(&x, &y, |x, y| x + y)),
            1 => (&a - &b, zip(&x, &y, |x, y| x - y)),
            2 => (a.larger(&b), zip(&x, &y, i128::max)),
            3 => (a.smaller(&b), zip(&x, &y, i128::min)),
            4 => (a.floor_div(by), zip(&x, &y, |x, _| x.div_euclid(by))),
            5 => (a.truncating_div(-by), zip(&x, &y, |x, _| x / -by)),
            _ => (&a * &b, zip(&x, &y, |x, y| x * y)),
        }
    }

    fn formula(&mut self, depth: u32, multiplies: bool) -> Valued<Formula, bool> {
        if depth == 0 {
            let ((a, x), (b, y)) = (self.poly(2, multiplies), self.poly(0, multiplies));
            return match self.below(4) {
                0 => (Formula::equal(&a, &b), zip(&x, &y, |x, y| x == y)),
                1 => (Formula::equal(&a, &b).negated(), zip(&x, &y, |x, y| x != y)),
                _ => (Formula::less(&a, &b), zip(&x, &y, |x, y| x < y)),
            };
        }
        let ((a, x), (b, y)) = (self.formula(depth - 1, multiplies), self.formula(0, multiplies));
        match self.below(2) {
            0 => (Formula::all([a, b]), zip(&x, &y, |x, y| x && y)),
            _ => (Formula::any([a, b]), zip(&x, &y, |x, y| x || y)),
        }
    }

    fn size(&mut self, depth: u32) -> Valued<Size, i128> {
        if depth == 0 {
            let (poly, values) = self.poly(1, true);
            return (Size::natural(&poly), values.into_iter().map(|value| value.max(0)).collect());
        }
        let ((a, x), (b, y)) = (self.size(depth - 1), self.size(depth - 1));
        match self.below(6) {
            0 | 1 => (&a + &b, zip(&x, &y, |x, y| x + y)),
            2 => (a.larger(&b), zip(&x, &y, i128::max)),
            3 if depth == 1 => (&a * &b, zip(&x, &y, |x, y| x * y)),
            _ => {
                let (formula, truths) = self.formula(0, false);
                (
                    a.under(&Facts::default().and(&formula)),
                    x.iter().zip(truths).map(|(x, on)| x * i128::from(on)).collect(),
                )
            }
        }
    }
}

#[test]
fn verdicts_agree_with_brute_force() {
    let mut problems = Problems::new();
    for (multiplies, most_unknown) in [(false, 15), (true, 150)] {
        let (mut proved, mut unknown) = (0, 0);
        for _ in 0..1500 {
            let ((given, holds), (goal, is_met)) = (problems.formula(1, multiplies), problems.formula(1, multiplies));
            let failures: Vec<[i128; 3]> = points()
                .zip(zip(&holds, &is_met, |holds, is_met| holds && !is_met))
                .filter(|p| p.1)
                .map(|p| p.0)
                .collect();
            match prove(&problems.in_reach().and(&given), &goal) {
                Verdict::Proved => {
                    proved += 1;
                    assert!(failures.is_empty(), "{given} does not imply {goal} at {:?}", failures[0]);
                }
                Verdict::Refuted(model) => {
                    assert!(failures.contains(&problems.unknowns.each_ref().map(|u| model.of(u))))
                }
                Verdict::Unknown => unknown += 1,
            }
        }
        assert!(proved > 200 && unknown <= most_unknown, "{proved} proved, {unknown} unknown");
    }
}

#[test]
fn sizes_only_ever_grow() {
    let mut problems = Problems::new();
    let mut finite = 0;
    for round in 0..600 {
        let (size, values) = problems.size(2 + round % 4);
        let within = size.under(&problems.in_reach());
        let projected = within.projected(&|unknown| unknown.depth() == 0);
        assert!(!projected.any_unknown(&mut |unknown| unknown.depth() > 0));
        finite += usize::from(!projected.has_omega());
        let room = problems.poly(1, false);
        let rest = within.leaves(&room.0, &problems.in_reach(), &|unknown| unknown.depth() == 0);
        let looser =
            [projected.tidied(&Facts::default(), false), size.unconditional(), size.without_max(), projected, size];
        for (index, point) in points().enumerate() {
            let at = problems.at(point);
            assert!(looser.iter().all(|size| size.value(&at).is_none_or(|most| most >= values[index])));
            assert!(looser[4].less_one().value(&at).is_none_or(|most| most >= values[index] - 1));
            assert!(rest.iter().all(|rest| rest.value(&at).unwrap() <= room.1[index] - values[index]));
        }
    }
    assert!(finite > 400, "{finite}");
}

#[test]
fn a_size_fits_exactly_its_largest_value() {
    let mut problems = Problems::new();
    let mut exact = 0;
    for _ in 0..400 {
        let ((size, values), (other, other_values)) = (problems.size(2), problems.size(1));
        let most = *values.iter().max().unwrap();
        assert!(!size.fits(&(most - 1).into(), &problems.in_reach()).is_proved(), "{size} reaches {most}");
        exact += usize::from(size.fits(&most.into(), &problems.in_reach()).is_proved());
        assert!(
            !size.covers(&other) || zip(&values, &other_values, |a, b| a >= b).into_iter().all(|is_larger| is_larger)
        );
    }
    assert!(exact > 340, "{exact}");
}

#[test]
fn huge_numbers_are_not_proved_wrongly() {
    let x = Poly::from(Unknown::new(0, Range::NATURAL));
    let huge = (0..3).fold(x.clone(), |poly, _| poly.scaled(i64::MAX.into()));
    assert!(!prove(&Facts::default(), &Formula::at_most(&huge, &x)).is_proved());
}
