//! Addresses for regions. Sites are gathered into pools of equal slots, and pools that are never in use together
//! share addresses. Any such choice is safe, so many are tried and the smallest is kept.

mod search;

use super::census::{COUNTLESS, Counts};
use crate::base::{HashMap, HashSet};
use petgraph::unionfind::UnionFind;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// With more, sites share no pools, and not each family is tried both ways.
const MOST_SHARING_SITES: usize = 200;
const MOST_TRIED_FAMILIES: usize = 12;

pub struct Claim<'a> {
    pub births: &'a [Counts],
    /// If its splits lie elsewhere.
    pub own_bytes: u64,
    pub units: u64,
    pub scale: u64,
    /// Its parents, if it is a split and they all have a size.
    pub hosts: Vec<u32>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Pool {
    pub start: u64,
    /// Of a slot. Without slots, regions are cut from their parents, and this is for a unit.
    pub bytes: u64,
    pub slots: u64,
}

pub struct Layout {
    /// Those with several slots come first.
    pub pools: Vec<Pool>,
    pub pool_of_site: Vec<usize>,
    /// Where the last pool ends.
    pub end: u64,
}

impl Layout {
    pub fn shared_pools(&self) -> impl Iterator<Item = &Pool> {
        self.pools.iter().filter(|pool| pool.slots > 1)
    }

    /// With a flag for each slot that has to be looked for.
    pub fn bytes(&self) -> u64 {
        self.shared_pools().fold(self.end, |sum, pool| sum.saturating_add(pool.slots))
    }
}

/// A pool without an address.
#[derive(Clone)]
struct Tenant {
    sites: BTreeSet<u32>,
    bytes: u64,
    slots: u64,
    /// For a region with its splits inside it: the bytes for each of their units.
    unit_bytes: Option<u64>,
}

impl Tenant {
    fn total(&self) -> u64 {
        self.bytes.saturating_mul(self.slots)
    }
}

struct Problem<'a> {
    claims: &'a [Claim<'a>],
    /// For each site, those whose regions can be live together with one of its own.
    rivals: Vec<HashSet<u32>>,
    start: u64,
}

/// Or else the sites whose regions are countless. The first `start` bytes are taken.
pub fn lay_out(claims: &[Claim], start: u64) -> Result<Layout, Vec<usize>> {
    let mut rivals = vec![HashSet::default(); claims.len()];
    for (site, claim) in claims.iter().enumerate() {
        for &other in claim.births.iter().flat_map(|counts| counts.0.keys()) {
            rivals[site].insert(other);
            rivals[other as usize].insert(site as u32);
        }
    }
    let problem = Problem { claims, rivals, start };
    let families = problem.families();
    let solve =
        |is_whole: &[bool]| problem.solve(families.iter().zip(is_whole).filter(|(_, it)| **it).map(|(it, _)| it));
    let mut is_whole = vec![true; families.len()];
    let mut best = solve(&is_whole)?;
    let flips = (0..families.len().min(MOST_TRIED_FAMILIES)).map(|at| at..at + 1);
    let mut choices = vec![best.clone()];
    for flipped in (families.len() > 1).then_some(0..families.len()).into_iter().chain(flips) {
        let mut other = is_whole.clone();
        other[flipped].iter_mut().for_each(|it| *it = !*it);
        let Ok(tenants) = solve(&other) else { continue };
        choices.extend((choices.len() == 1).then(|| tenants.clone()));
        if problem.place(&tenants).bytes() < problem.place(&best).bytes() {
            (best, is_whole) = (tenants, other);
        }
    }
    // The best so far, and the one with all splits apart, which has the most freedom.
    choices[0] = best;
    Ok(choices
        .into_iter()
        .map(|tenants| problem.improve(tenants))
        .min_by_key(Layout::bytes)
        .expect("there is a choice"))
}

impl Problem<'_> {
    /// The most regions of `sites` that are live when one of `makers` has made one.
    fn most_live<'s>(&self, makers: impl Iterator<Item = &'s u32>, sites: &BTreeSet<u32>) -> u64 {
        let births = makers.flat_map(|&site| self.claims[site as usize].births);
        births.map(|counts| sites.iter().map(|&site| u64::from(counts.of(site))).sum()).max().unwrap_or(0)
    }

    /// The regions that can keep their splits inside them, since all have ended when the next one is made.
    fn families(&self) -> Vec<Tenant> {
        let (mut kin, mut groups) = (UnionFind::new(self.claims.len()), BTreeMap::<u32, BTreeSet<u32>>::new());
        for (site, claim) in (0..).zip(self.claims) {
            claim.hosts.iter().for_each(|&host| _ = kin.union(site, host));
        }
        (0..self.claims.len() as u32).for_each(|site| _ = groups.entry(kin.find(site)).or_default().insert(site));
        let family = |sites: BTreeSet<u32>| {
            let claims = || sites.iter().map(|&site| &self.claims[site as usize]);
            let roots = sites.iter().filter(|&&site| self.claims[site as usize].hosts.is_empty());
            let unit_bytes = 8 * claims().map(|claim| claim.scale).max()?;
            let units = claims().filter(|claim| claim.hosts.is_empty()).map(|claim| claim.units).max()?;
            let bytes = units.saturating_sub(1).saturating_mul(unit_bytes).saturating_add(8);
            (self.most_live(roots, &sites) == 1).then_some(Tenant {
                sites,
                bytes,
                slots: 1,
                unit_bytes: Some(unit_bytes),
            })
        };
        groups.into_values().filter(|sites| sites.len() > 1).filter_map(family).collect()
    }

    fn pool(&self, sites: BTreeSet<u32>) -> Tenant {
        let bytes = sites.iter().map(|&site| self.claims[site as usize].own_bytes).max().unwrap_or(0);
        Tenant { slots: self.most_live(sites.iter(), &sites), sites, bytes, unit_bytes: None }
    }

    fn are_rivals(&self, a: &Tenant, b: &Tenant) -> bool {
        a.sites.iter().any(|&site| b.sites.iter().any(|other| self.rivals[site as usize].contains(other)))
    }

    fn solve<'f>(&self, families: impl Iterator<Item = &'f Tenant>) -> Result<Vec<Tenant>, Vec<usize>> {
        let families: Vec<Tenant> = families.cloned().collect();
        let in_family: HashSet<u32> = families.iter().flat_map(|family| family.sites.iter().copied()).collect();
        let others = (0..self.claims.len() as u32).filter(|site| !in_family.contains(site));
        let mut singles: Vec<Tenant> = others.map(|site| self.pool([site].into())).filter(|it| it.slots > 0).collect();
        let countless = singles.iter().filter(|it| it.slots >= COUNTLESS.into()).flat_map(|it| &it.sites);
        let countless: Vec<usize> = countless.map(|&site| site as usize).collect();
        if !countless.is_empty() {
            return Err(countless);
        }
        singles.sort_by_key(|tenant| Reverse(tenant.bytes));
        let sharing = [false, true].into_iter().filter(|_| singles.len() <= MOST_SHARING_SITES);
        let choices = [singles.clone()].into_iter().chain(sharing.map(|on_ties| self.shared(&singles, on_ties)));
        let orders = choices.flat_map(|pools| {
            let mut by_size = [pools, families.clone()].concat();
            by_size.sort_by_key(|tenant| tenant.sites.first().copied());
            let by_text = by_size.clone();
            by_size.sort_by_key(|tenant| Reverse(tenant.total()));
            [by_size, by_text]
        });
        Ok(orders.min_by_key(|tenants| self.place(tenants).bytes()).unwrap_or_default())
    }

    /// Sites whose regions replace each other need fewer slots together than apart.
    fn shared(&self, singles: &[Tenant], on_ties: bool) -> Vec<Tenant> {
        let mut pools: Vec<Tenant> = Vec::new();
        for single in singles {
            let rivals = pools.iter().enumerate().filter(|(_, pool)| self.are_rivals(pool, single));
            let joined = rivals.filter_map(|(at, pool)| {
                let both = self.pool(&pool.sites | &single.sites);
                let gain = pool.total().saturating_add(single.total()).checked_sub(both.total())?;
                (gain > 0 || on_ties).then_some((gain, at, both))
            });
            match joined.max_by_key(|(gain, ..)| *gain) {
                Some((_, at, both)) => pools[at] = both,
                None => pools.push(single.clone()),
            }
        }
        pools
    }

    /// Each goes to the lowest address at which it meets no rival.
    fn place(&self, tenants: &[Tenant]) -> Layout {
        let (mut placed, mut end): (Vec<Option<(u64, u64)>>, u64) = (vec![None; self.claims.len()], self.start);
        let mut pools = vec![Pool { slots: 1, ..Pool::default() }; self.claims.len()];
        for tenant in tenants {
            let rivals = tenant.sites.iter().flat_map(|&site| &self.rivals[site as usize]);
            let taken: BTreeSet<(u64, u64)> = rivals.filter_map(|&site| placed[site as usize]).collect();
            let step = |start: u64, &(from, to): &(u64, u64)| {
                if start.saturating_add(tenant.total()) > from { start.max(to) } else { start }
            };
            let start = taken.iter().fold(self.start, step);
            let own_end = start.saturating_add(tenant.total());
            end = end.max(own_end);
            for site in tenant.sites.iter().map(|&site| site as usize) {
                placed[site] = Some((start, own_end));
                pools[site] = match tenant.unit_bytes.filter(|_| !self.claims[site].hosts.is_empty()) {
                    Some(bytes) => Pool { start, bytes, slots: 0 },
                    None => Pool { start, bytes: if tenant.slots > 1 { tenant.bytes } else { 0 }, slots: tenant.slots },
                };
            }
        }
        // Two that are alike are never in use together, so one row serves both.
        let mut distinct = pools.clone();
        distinct.sort_by_key(|pool| (Reverse(pool.slots), pool.start, pool.bytes));
        distinct.dedup();
        let numbers: HashMap<Pool, usize> = distinct.iter().copied().zip(0..).collect();
        Layout { pool_of_site: pools.iter().map(|pool| numbers[pool]).collect(), pools: distinct, end }
    }
}
