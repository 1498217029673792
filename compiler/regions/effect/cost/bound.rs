//! The worst of a few paths.

use super::path::{Path, Refill};
use super::tally::{Part, Tally};
use crate::base::limits::{PATHS, REFILLS};
use crate::base::{Shared, SortedMap, SortedSet};
use crate::logic::{CutOff, Size};
use crate::regions::effect::trace::Note;
use crate::regions::effect::{Subject, Subjects};

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Each path ends with a charge, for which there must be room.
    Need,
    /// Each path goes to the end, and all its charges are checked elsewhere.
    Spent,
}

/// With no path, it charges nothing and knows nothing.
#[derive(Clone, PartialEq)]
pub struct Bound {
    pub(super) role: Role,
    pub(super) paths: Shared<Path>,
}

impl Role {
    /// Without its refills, a path that was safe would look as if it had overdrawn its regions.
    pub(super) fn forget_refills(self, path: &mut Path, mut goes: impl FnMut(&Refill) -> bool) {
        let before = path.refills.len();
        path.refills.retain(|refill| !goes(refill));
        if self == Role::Spent && path.refills.len() < before {
            path.refills.push(Refill::not_overdrawn());
        }
    }

    fn tidy(self, mut path: Path) -> Path {
        let Path { total, late, .. } = &mut path;
        late.retain(|&part| total.has_calls() && total.amount(part).is_some());
        for refill in std::mem::take(&mut path.refills).into_iter().filter_map(Refill::settled) {
            if !path.refills.iter().any(|other| other.is_as_good_as(&refill)) {
                path.refills.retain(|other| !refill.is_as_good_as(other));
                path.refills.push(refill);
            }
        }
        if path.refills.len() > REFILLS {
            let mut oldest = 0..path.refills.len() + 1 - REFILLS;
            self.forget_refills(&mut path, |_| oldest.next().is_some());
            path.cut_off = Note(Some(CutOff::Refills));
        }
        path
    }

    /// Without those that another covers.
    fn worst(self, paths: impl IntoIterator<Item = Path>) -> Vec<Path> {
        let mut kept: Vec<Path> = Vec::new();
        for path in paths.into_iter().map(|path| self.tidy(path)) {
            if (self == Role::Need && path.is_safe_anyway()) || kept.iter().any(|other| other.covers(&path)) {
                continue;
            }
            kept.retain(|other| !path.covers(other));
            match kept.iter_mut().find(|other| other.only_part().is_some_and(|part| path.only_part() == Some(part))) {
                Some(other) => other.take_in(&path),
                None => kept.push(path),
            }
        }
        kept.sort();
        kept
    }

    /// One path that covers them all. It has a refill for each place that all have one for.
    fn envelope(self, paths: &[Path]) -> Path {
        let shared = |place: Part| {
            let latest = paths.iter().map(|path| path.refills.iter().rfind(|refill| refill.place == place));
            let latest: Vec<&Refill> = latest.collect::<Option<_>>()?;
            let units = latest.iter().filter_map(|refill| refill.units.clone()).reduce(|a, b| a.smaller(&b));
            Some(Refill { place, units, since: Tally::envelope(latest.iter().map(|refill| &refill.since)) })
        };
        let places: SortedSet<Part> = paths.iter().flat_map(refilled_places).collect();
        let mut refills: Vec<Refill> = places.iter().copied().filter_map(shared).collect();
        if self == Role::Spent && !places.is_empty() {
            refills.push(Refill::not_overdrawn());
        }
        let total = Tally::envelope(paths.iter().map(|path| &path.total));
        let late = paths.iter().flat_map(|path| &path.late).copied().collect();
        Path { total, refills, late, cut_off: Note(Some(CutOff::Paths)) }
    }

    fn fewer(self, mut paths: Vec<Path>) -> Vec<Path> {
        let loosened = |size: &Size| {
            let looser = size.constants_unconditional();
            if looser == *size { looser } else { looser.rounded_by(Some(CutOff::Paths)) }
        };
        paths = self.worst(paths.iter().map(|path| path.map_sizes(&loosened)));
        if paths.len() > PATHS {
            drop_means(&mut paths);
        }
        if paths.len() > PATHS {
            let mut alike: SortedMap<SortedSet<Part>, Vec<Path>> = SortedMap::new();
            for path in paths {
                alike.get_or_default(refilled_places(&path)).push(path);
            }
            paths = self.worst(alike.values().map(|group| self.envelope(group)));
        }
        if paths.len() > PATHS { self.worst([self.envelope(&paths)]) } else { paths }
    }
}

fn refilled_places(path: &Path) -> SortedSet<Part> {
    path.refills.iter().map(|refill| refill.place).collect()
}

/// Drops each path that a weighted mean of two others covers, as it can never be the only worst. A row of branches
/// between two regions then keeps just its two extremes.
fn drop_means(paths: &mut Vec<Path>) {
    let plain = || paths.iter().filter(|path| path.refills.is_empty());
    let subjects: Subjects = plain().flat_map(|path| path.total.terms.keys().copied()).collect();
    let largest_in = |&subject: &Subject| {
        plain().max_by_key(|path| path.total.amount(Part::Of(subject)).and_then(Size::as_constant)).cloned()
    };
    let extremes: Vec<Path> = subjects.iter().take(4).filter_map(largest_in).collect();
    let is_mean = |path: &Path| {
        let ends = || extremes.iter().filter(|end| end.knows_no_more_than(path));
        ends().any(|a| ends().any(|b| path.total.lies_under(&a.total, &b.total)))
    };
    paths.retain(|path| extremes.contains(path) || !is_mean(path));
}

impl Bound {
    pub(super) const NO_NEED: Bound = Bound { role: Role::Need, paths: Shared::EMPTY };

    pub(super) fn new(role: Role, paths: impl IntoIterator<Item = Path>) -> Bound {
        let mut paths = role.worst(paths);
        if paths.len() > PATHS {
            paths = role.fewer(paths);
        }
        if matches!(&paths[..], [only] if *only == Path::default()) {
            paths.clear();
        }
        Bound { role, paths: paths.into() }
    }

    /// What is spent has at least one path, if only one that does nothing.
    pub fn paths(&self) -> impl Iterator<Item = &Path> + Clone {
        const IDLE: &Path =
            &Path { total: Tally::ZERO, refills: Vec::new(), late: SortedSet::new(), cut_off: Note(None) };
        self.paths.iter().chain((self.role == Role::Spent && self.paths.is_empty()).then_some(IDLE))
    }

    pub fn map(&self, change: impl Fn(&Path) -> Path) -> Bound {
        if self.paths.is_empty() { self.clone() } else { Bound::new(self.role, self.paths.iter().map(change)) }
    }

    pub fn retain(&mut self, keep: impl Fn(&Path) -> bool) {
        if !self.paths.iter().all(&keep) {
            self.paths = self.paths.iter().filter(|path| keep(path)).cloned().collect::<Vec<Path>>().into();
        }
    }

    pub(super) fn or(&self, other: &Bound) -> Bound {
        if self == other { self.clone() } else { Bound::new(self.role, self.paths().chain(other.paths()).cloned()) }
    }

    /// For what is spent: each of its paths, followed by each of `next`.
    pub(super) fn then(&self, next: &Bound) -> Bound {
        if self.paths.is_empty() {
            return next.clone();
        }
        Bound::new(next.role, self.paths().flat_map(|first| next.paths().map(|second| first.then(second))))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.paths.is_empty()
    }

    pub(super) fn has_refills(&self) -> bool {
        self.paths.iter().any(|path| !path.refills.is_empty())
    }
}
