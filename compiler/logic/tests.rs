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

fn is_everywhere_at_most(small: &[i128], large: &[i128]) -> bool {
    small.iter().zip(large).all(|(small, large)| small <= large)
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

    /// `omega` is the largest number.
    fn values_of(&self, size: &Size) -> Vec<i128> {
        points().map(|point| size.value(&self.at(point)).unwrap_or(i128::MAX)).collect()
    }

    /// Terms without products, each under a condition of its own.
    fn guarded_sum(&mut self, terms: u32) -> Valued<Size, i128> {
        let mut size = Size::ZERO;
        let mut values = vec![0; points().count()];
        for _ in 0..terms {
            let (term, amounts) = self.poly(0, false);
            let (guard, margins) = self.poly(0, false);
            size = &size + &Size::natural(&term).under(&Facts::default().and(&Formula::not_negative(guard)));
            let counted = zip(&amounts, &margins, |amount, margin| if margin >= 0 { amount.max(0) } else { 0 });
            values = zip(&values, &counted, |a, b| a + b);
        }
        (size, values)
    }

    fn in_reach(&self) -> Facts {
        let polys = self.unknowns.clone().map(Poly::from);
        let ends = polys.iter().flat_map(|poly| [poly.plus(REACH), (-poly).plus(REACH)]);
        Facts::default().and(&Formula::all(ends.map(Formula::not_negative)))
    }

    fn poly(&mut self, depth: u32, multiplies: bool) -> Valued<Poly, i128> {
        if depth == 0 {
            let axis = self.below(3) as usize;
            let factor = self.below(7) - 3;
            let offset = self.below(9) - 4;
            let poly = Poly::from(self.unknowns[axis].clone()).scaled(factor).plus(offset);
            return (poly, points().map(|point| point[axis] * factor + offset).collect());
        }
        let (a, x) = self.poly(depth - 1, multiplies);
        let (b, y) = self.poly(0, multiplies);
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
            let (a, x) = self.poly(2, multiplies);
            let (b, y) = self.poly(0, multiplies);
            return match self.below(4) {
                0 => (Formula::equal(&a, &b), zip(&x, &y, |x, y| x == y)),
                1 => (Formula::equal(&a, &b).negated(), zip(&x, &y, |x, y| x != y)),
                _ => (Formula::less(&a, &b), zip(&x, &y, |x, y| x < y)),
            };
        }
        let (a, x) = self.formula(depth - 1, multiplies);
        let (b, y) = self.formula(0, multiplies);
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
        let (a, x) = self.size(depth - 1);
        let (b, y) = self.size(depth - 1);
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
        let mut proved = 0;
        let mut unknown = 0;
        for _ in 0..1500 {
            let (given, holds) = problems.formula(1, multiplies);
            let (goal, is_met) = problems.formula(1, multiplies);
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
                Verdict::Unknown(_) => unknown += 1,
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
        let (size, values) = problems.size(2);
        let (other, other_values) = problems.size(1);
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

/// This is what lets an error tell a limit from a mistake.
#[test]
fn sums_maxima_and_products_are_exact_or_name_a_limit() {
    let mut problems = Problems::new();
    let mut exact = 0;
    let mut rounded = 0;
    for round in 0..300 {
        let (a, x) = problems.size(1 + round % 5);
        let (b, y) = problems.size(1 + round % 3);
        let results = [
            (&a + &b, zip(&x, &y, |x, y| x + y)),
            (a.larger(&b), zip(&x, &y, i128::max)),
            (&a * &b, zip(&x, &y, |x, y| x * y)),
        ];
        for (size, values) in results {
            let found = problems.values_of(&size);
            if size.cut_off().is_some() {
                rounded += 1;
                assert!(is_everywhere_at_most(&values, &found), "{size} is too small");
            } else {
                exact += 1;
                assert!(found == values, "{size} is rounded, and does not say so");
            }
        }
    }
    assert!(exact > 600 && rounded > 30, "{exact} exact, {rounded} rounded");
}

#[test]
fn a_substitution_gives_the_size_at_the_new_point() {
    let mut problems = Problems::new();
    for round in 0..300 {
        let (size, values) = problems.size(1 + round % 4);
        let [x, y, _] = problems.unknowns.clone();
        let substitution = [(x.clone(), -&Poly::from(y.clone())), (y, x.into())].into_iter().collect();
        let substituted = size.substituted(&substitution);
        for ([x, y, z], value) in points().zip(values) {
            let found = substituted.value(&problems.at([y, -x, z])).unwrap_or(i128::MAX);
            assert!(found == value || (found > value && substituted.cut_off().is_some()), "{size} to {substituted}");
        }
    }
}

#[test]
fn a_size_fits_a_symbolic_room_only_if_it_does_everywhere() {
    let mut problems = Problems::new();
    let mut proved = 0;
    let mut refuted = 0;
    for round in 0..300 {
        // Some are long enough to have too many cases.
        let (size, values) = problems.guarded_sum(1 + round % 10);
        let (room, rooms) = problems.poly(1, false);
        let shortfall = zip(&values, &rooms, |value, room| value - room).into_iter().max().unwrap();
        let lacks = problems.below(2);
        match size.fits(&room.plus(shortfall - lacks), &problems.in_reach()) {
            Verdict::Proved => {
                proved += 1;
                assert_eq!(lacks, 0, "{size} does not fit");
            }
            verdict @ Verdict::Refuted(_) => {
                refuted += 1;
                assert!(lacks == 1 || verdict.cut_off().is_some(), "{size} fits");
            }
            Verdict::Unknown(cut_off) => assert!(cut_off.is_some(), "{size} has no products"),
        }
    }
    assert!(proved > 80 && refuted > 80, "{proved} proved, {refuted} refuted");
}

#[test]
fn what_is_left_of_facts_and_values_without_an_unknown_still_holds() {
    let mut problems = Problems::new();
    let keep = |unknown: &Unknown| unknown.depth() == 0;
    let mut bounded = 0;
    for round in 0..400 {
        let (formula, truths) = problems.formula(1, round % 2 == 0);
        let (poly, values) = problems.poly(3, round % 2 == 0);
        let facts = problems.in_reach().and(&formula);
        let projected = facts.projected(&keep);
        assert!(!projected.any_unknown(&mut |unknown| !keep(unknown)));
        let lower = least(&facts, &poly, &keep);
        let upper = Size::natural(&poly).projected_given(&facts, &keep);
        bounded += usize::from(lower.is_some() && !upper.has_omega());
        for (index, point) in points().enumerate().filter(|(index, _)| truths[*index]) {
            let at = problems.at(point);
            assert!(projected.iter().all(|fact| fact.holds(&at)), "{facts} to {projected}");
            assert!(lower.iter().all(|lower| lower.value(&at).unwrap() <= values[index]), "{poly} where {facts}");
            assert!(upper.value(&at).is_none_or(|upper| upper >= values[index]), "{poly} where {facts}");
        }
    }
    assert!(bounded > 300, "{bounded}");
}

#[test]
fn comparisons_and_ceilings_of_sizes_hold_everywhere() {
    let mut problems = Problems::new();
    let mut ordered = 0;
    for _ in 0..200 {
        let (a, x) = problems.size(1);
        let (b, y) = problems.size(1);
        let sum = (&a + &b).unconditional();
        for (other, values) in [(&b, y), (&sum, problems.values_of(&sum))] {
            if a.is_at_most(other) {
                ordered += 1;
                assert!(is_everywhere_at_most(&x, &values), "{a} is not at most {other}");
            }
        }
        let most = a.under(&problems.in_reach()).projected(&|_| false).ceiling();
        assert!(most.is_none_or(|most| x.iter().all(|value| *value <= most)), "{a}");
        let is_positive: Vec<i128> = x.iter().map(|value| (*value).min(1)).collect();
        assert!(is_everywhere_at_most(&is_positive, &problems.values_of(&a.at_most_one())), "{a}");
    }
    assert!(ordered > 150, "{ordered}");
}

#[test]
fn remainders_of_one_number_are_bounded_together_as_well_as_apart() {
    let x = Poly::from(Unknown::new(0, Range::ANY));
    let divisors = [8, 5, 3, 7, 11, 13, 17, 19, 23];
    for count in 1..=divisors.len() {
        let remainders = divisors[..count].iter().map(|&by| &x - &x.truncating_div(by).scaled(by));
        let one_each = remainders.clone().fold(Size::ZERO, |sum, remainder| &sum + &Size::natural(&remainder));
        let all_in_one = Size::natural(&remainders.fold(Poly::from(0), |sum, remainder| &sum + &remainder));
        let most: i128 = divisors[..count].iter().map(|by| by - 1).sum();
        for size in [one_each, all_in_one] {
            assert_eq!(size.projected(&|_| false).ceiling(), Some(most), "{size}");
            assert!(size.fits(&most.into(), &Facts::default()).is_proved(), "{size}");
            assert!(!size.fits(&(most - 1).into(), &Facts::default()).is_proved(), "{size}");
        }
    }
}

#[test]
fn a_long_sum_of_limited_numbers_fits_both_itself_and_its_limit() {
    for count in [31, 32, 33, 100] {
        let mut facts = Facts::default();
        let mut size = Size::ZERO;
        let mut room = Poly::from(0);
        for _ in 0..count {
            let length = Poly::from(Unknown::new(0, Range::ANY));
            facts = facts.and(&Formula::at_most(&length, &9.into())).and(&Formula::not_negative(length.clone()));
            size = &size + &Size::natural(&length).under(&facts);
            room = &room + &length;
        }
        for room in [room, Poly::from(9 * count)] {
            assert!(size.fits(&room, &facts).is_proved(), "{count}");
            assert!(!size.fits(&room.plus(-1), &facts).is_proved(), "{count}");
        }
    }
}
