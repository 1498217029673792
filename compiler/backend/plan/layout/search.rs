//! Improves a layout by small random changes. The seed is fixed, so a program always gets the same one.

use super::{Layout, Problem, Tenant};
use fastrand::Rng;

/// For all tries together, in pairs of sites.
const EFFORT: usize = 4_000_000;
const MOST_TRIES: usize = 4_000;

impl Problem<'_> {
    /// What is live at the worst moment. Few layouts get below it.
    fn floor(&self) -> u64 {
        let bytes = |(&site, &count): (&u32, &u32)| self.claims[site as usize].own_bytes.saturating_mul(count.into());
        let births = self.claims.iter().flat_map(|claim| claim.births);
        births.map(|counts| counts.0.iter().map(bytes).fold(self.start, u64::saturating_add)).max().unwrap_or(0)
    }

    /// One pool is placed at another time, or one site moves to another pool or to its own.
    fn changed(&self, tenants: &[Tenant], rng: &mut Rng) -> Option<Vec<Tenant>> {
        let mut tenants = tenants.to_vec();
        let mut moved = tenants.remove(rng.usize(..tenants.len()));
        if moved.unit_bytes.is_none() && rng.u8(..3) == 0 {
            let site = rng.choice(moved.sites.clone())?;
            moved.sites.remove(&site);
            tenants.extend((!moved.sites.is_empty()).then(|| self.pool(moved.sites)));
            let host = rng.choice(0..tenants.len()).filter(|&at| rng.bool() && tenants[at].unit_bytes.is_none());
            moved = self.pool(host.map(|at| tenants.remove(at).sites).into_iter().flatten().chain([site]).collect());
        }
        tenants.insert(rng.usize(..=tenants.len()), moved);
        Some(tenants)
    }

    pub(super) fn improve(&self, mut tenants: Vec<Tenant>) -> Layout {
        let (mut best, mut rng, floor) = (self.place(&tenants), Rng::with_seed(0), self.floor());
        let mut current = best.bytes();
        for _ in 0..MOST_TRIES.min(EFFORT / (1 + self.claims.len()).pow(2)) {
            if tenants.len() < 2 || best.bytes() <= floor.saturating_add(floor / 100) {
                break;
            }
            let Some(other) = self.changed(&tenants, &mut rng) else { break };
            let layout = self.place(&other);
            // A step back now and then gets it out of a dead end.
            if layout.bytes() <= current || (rng.u8(..20) == 0 && layout.bytes() - current < current / 16) {
                (current, tenants) = (layout.bytes(), other);
                best = std::cmp::min_by_key(best, layout, Layout::bytes);
            }
        }
        best
    }
}
